"""Families for testing a finished estimator. Once it is tuned on one, that one is no test."""

import math
from random import Random

import numpy as np

from pipelines.error_bars.case import LENGTH, SPEED, Case, Problem, log_uniform
from pipelines.error_bars.ducts import periodic_box, periodic_drive


def elliptic_duct(random: Random) -> Problem:
    """Boussinesq's exact flow in an ellipse. Re is on its minor axis and the peak speed.

    The wall is a polygon of 256 sides that has the ellipse's area.
    """
    case = Case(random, 3, log_uniform(random, 1, 1500))
    a, b, angle = random.uniform(0.6, 1.5), 0.5, random.uniform(0, math.pi)
    step = 2 * math.pi / 256
    turns = step * np.arange(256)
    rim = (a * np.cos(turns) + 1j * b * np.sin(turns)) * np.exp(1j * angle)
    rim *= math.sqrt(step / math.sin(step))
    length = periodic_box(random, case, float(np.ptp(rim.real)), float(np.ptp(rim.imag)))
    back, front = ([[x, z.real, z.imag] for z in rim.tolist()] for x in (-length, length))
    sides = [[back[k - 1], back[k], front[k], front[k - 1]] for k in range(len(rim))]
    case.surface([back[::-1], front, *sides], fluid_inside=True)
    area = math.pi * a * b
    return periodic_drive(random, case, f"{a / b:.2f}:1 at {math.degrees(angle):.0f}°",
                          2 * (a ** -2 + b ** -2) / case.reynolds, area / 2, area, length)


def rod_bundle(random: Random) -> Problem:
    """Flow along a square array of rods: Drummond and Tahir (1984), Int. J. Multiphase Flow 10,
    515. Re is on the pitch and 1.6 times the mean speed, which is near the peak speed.

    The series is within 0.01% of a collocation solution at these solid fractions.
    """
    case = Case(random, 3, log_uniform(random, 1, 1500))
    solid = random.uniform(0.05, 0.4)
    radius = math.sqrt(solid / math.pi)
    case.domain([0, 0, 0], [0.5, 1, 1], range(3))
    centre = [0, *(0.5 + (0.5 - radius) * random.uniform(-0.8, 0.8) for _ in range(2))]
    case.pipe([1, 0, 0], center=case.point(centre), radius=case.scalar(radius, LENGTH),
              fluid_inside=False)
    permeability = (-math.log(solid) - 1.476336 + 2 * solid - solid ** 2 / 2
                    - 0.050971 * solid ** 4 / (1 + 1.51978 * solid ** 4)) / (4 * math.pi)
    rate = (1 - solid) / 1.6
    return periodic_drive(random, case, f"solid fraction {solid:.2f}",
                          rate / permeability / case.reynolds, rate, 1 - solid, 0.5)


def sphere_in_pipe(random: Random) -> Problem:
    """A sphere on the axis of a pipe whose wall moves with the stream. Re is on the pipe.

    The series is Bohlin's (1960), as in Happel and Brenner, Low Reynolds Number Hydrodynamics. Its
    truncation, the ends of the pipe and inertia leave less than 0.05%.
    """
    k = random.uniform(0.2, 0.35)
    case = Case(random, 3, log_uniform(random, 0.01, 0.2), k)
    speed = 1 / 1.3
    stream = case.vector([speed], SPEED)
    side = random.uniform(1.1, 1.25)
    case.domain([0, *(-0.5 - (side - 1) * random.uniform(0.2, 0.8) for _ in range(2))],
                [3 * side, side, side])
    case.face(0, 0, "inlet", velocity=stream)
    case.face(0, 1, "outlet")
    case.pipe([1, 0, 0], name="pipe", velocity=stream)
    case.ball([side * random.uniform(1.35, 1.65)], k / 2, name="ball")
    force = 3 * math.pi * k * speed / case.reynolds / (
        1 - 2.10443 * k + 2.08877 * k ** 3 - 0.94813 * k ** 5 - 1.372 * k ** 6 + 3.87 * k ** 8
        - 4.19 * k ** 10)
    return case.problem(f"diameter ratio {k:.2f}", "drag:ball", force / (math.pi / 8 * k * k), 5e-4)


def kovasznay(random: Random) -> Problem:
    """The exact wake of a grid: Kovasznay (1948), Proc. Camb. Phil. Soc. 44, 58.

    Re is on the pitch and the inlet's peak speed. The pressure rises as the wake fills in, and the
    outlet is where less than 0.3% of the wake is left.
    """
    case = Case(random, 2, log_uniform(random, 10, 100))
    depth, phase = random.uniform(0.4, 0.9), random.uniform(0, 2 * math.pi)
    speed = 1 / (1 + depth)
    half = speed * case.reynolds / 2
    rate = math.hypot(half, 2 * math.pi) - half
    length = math.ceil(6 / rate)
    angle = f"(2*pi*Y + {phase})"
    case.domain([0, 0], [length, 1], [1])
    case.face(0, 0, "inlet", velocity=case.vector(
        [f"{speed}*(1 - {depth}*cos{angle})",
         f"{-speed * depth * rate / (2 * math.pi)}*sin{angle}"], SPEED))
    case.face(0, 1, "outlet")
    return case.problem(f"wake depth {depth:.2f}", "pressure-drop",
                        (speed * depth) ** 2 / 2 * math.expm1(-2 * rate * length), 1e-4)
