"""Families for testing a finished estimator. Once it is tuned on one, that one is no test."""

import math
from random import Random

import numpy as np

from pipelines.error_bars.bodies import slow_force
from pipelines.error_bars.case import FREQUENCY, LENGTH, Case, Problem, log_uniform
from pipelines.error_bars.ducts import periodic_box, periodic_drive
from pipelines.error_bars.moving_walls import box_around
from pipelines.error_bars.shapes import part_in_stream, unit_sphere
from pipelines.error_bars.unsteady import Pulse, bessel_zeros


def annulus_rate(a: float, b: float, c: float) -> float:
    """The flow rate at unit g / ν between circles of radii a > b, whose centres are c apart."""
    f = (a * a - b * b + c * c) / (2 * c)
    m = math.sqrt(f * f - a * a)
    alpha, beta = math.atanh(m / f), math.atanh(m / (f - c))
    series = sum(2 * n * math.exp(-2 * n * beta) / -math.expm1(-2 * n * (beta - alpha))
                 for n in range(1, 200))
    return math.pi / 8 * (a ** 4 - b ** 4 - 4 * (c * m) ** 2 * (1 / (beta - alpha) + 2 * series))


def eccentric_annulus(random: Random) -> Problem:
    """A pipe with a rod off its axis: Piercy, Hooper and Winny (1933), Phil. Mag. 15, 647.

    Re is on the pipe's diameter and twice the mean speed, which is near the peak speed.
    """
    radius = random.uniform(0.08, 0.25)
    offset, angle = random.uniform(0.1, 0.6) * (0.5 - radius), random.uniform(0, 2 * math.pi)
    case = Case(random, 3, log_uniform(random, 1, 1500), random.choice((1, 1 - 2 * radius)))
    length = periodic_box(random, case, 1, 1)
    case.pipe([1, 0, 0], name="pipe")
    case.pipe([1, 0, 0], name="rod", radius=case.scalar(radius, LENGTH), fluid_inside=False,
              center=case.point([0, offset * math.cos(angle), offset * math.sin(angle)]))
    area = math.pi * (0.25 - radius ** 2)
    gradient = area / 2 / annulus_rate(0.5, radius, offset) / case.reynolds
    return periodic_drive(random, case, f"rod of diameter {2 * radius:.2f}, {offset:.2f} off",
                          gradient, area / 2, area, length)


def spherical_couette(random: Random) -> Problem:
    """Stokes flow between concentric spheres, one spinning (Lamb, Hydrodynamics, article 334).

    Re is on the gap and the equator's speed. Inertia changes the torque at order Re².
    """
    case = Case(random, 3, log_uniform(random, 0.01, 0.2))
    ratio = random.uniform(0.3, 0.6)
    radii = {"inner": ratio / (1 - ratio), "outer": 1 / (1 - ratio)}
    name, sign = random.choice(list(radii)), random.choice((-1, 1))
    axis = np.array([random.uniform(-0.9, 0.9) for _ in range(3)])
    axis[random.randrange(3)] = 1
    spin = sign / radii[name] * case.unit(FREQUENCY) * axis / np.linalg.norm(axis)
    box_around(random, case, radii["outer"])
    for body, radius in radii.items():
        case.ball([], radius, name=body, fluid_inside=body == "outer",
                  **({"spin": spin.tolist()} if body == name else {}))
    torque = 8 * math.pi / case.reynolds / radii[name] / sum(
        side * radius ** -3 for side, radius in zip((1, -1), radii.values()))
    return case.problem(f"radius ratio {ratio:.2f}, the {name} sphere spins", f"torque:{name}",
                        -sign * torque)


def tandem_factor(distance: float) -> float:
    """The Stokes drag on each of two spheres in line, over that on one. Their diameter is 1."""
    a, n = math.acosh(distance), np.arange(1, 100)
    k = 2 * n + 1
    terms = n * (n + 1) / (k * k - 4) * (1 - (4 * np.sinh(k * a / 2) ** 2 - (k * math.sinh(a)) ** 2)
                                         / (2 * np.sinh(k * a) + k * math.sinh(2 * a)))
    return 4 / 3 * math.sinh(a) * float(terms.sum())


def sphere_pair(random: Random) -> Problem:
    """One part of two spheres in line: Stimson and Jeffery (1926), Proc. R. Soc. A 111, 110.

    Re is on the diameter. The uncertainty is as for the spheroid.
    """
    reynolds, distance = log_uniform(random, 0.01, 0.1), random.uniform(1.1, 2)
    triangles = np.concatenate([unit_sphere(random) + [x, 0, 0] for x in (0, distance)])
    force = slow_force(tandem_factor(distance), reynolds)
    return part_in_stream(random, f"{distance:.2f} diameters apart", triangles, reynolds,
                          force / (math.pi / 8), 0.19 * ((distance + 1) * reynolds / 2) ** 2)


def rocking_drum(random: Random) -> Problem:
    """The torque on a circle full of fluid at rest, which starts to turn at a varying rate.

    Re is on the diameter and the wall's peak speed. The flow is the sum over the history of the
    spin-down of Batchelor (1967), section 4.5, whose Bessel series is completed by its tail.
    """
    case = Case(random, 2, log_uniform(random, 1, 300))
    zeros = bessel_zeros(1, 2000)
    rates, ones = 4 * zeros ** 2 / case.reynolds, np.ones(len(zeros))
    while True:
        # The pulse is the angular acceleration.
        pulse = Pulse(random)
        times, weights = pulse.window()
        tail = case.reynolds / 4 * (1 / 8 - float(np.sum(zeros ** -2.0)))
        lag = float(weights @ (pulse.response(rates, ones, times) + tail * pulse.drive(times)))
        if lag > 0.3 * np.abs(pulse.response(rates, ones, pulse.times)).max():
            break
    swing = np.sin(pulse.omega * pulse.times + pulse.phase) - math.sin(pulse.phase)
    factor = 2 / float(np.abs(pulse.mean * pulse.times + swing / pulse.omega).max())
    spin = f"{factor}*({pulse.mean}*T + (sin{pulse.angle} - sin({pulse.phase}))/{pulse.omega})"
    box_around(random, case, 0.5)
    case.ball([], 0.5, fluid_inside=True, spin=case.scalar(spin, FREQUENCY))
    pulse.set_times(case)
    return case.problem(pulse.description, "torque", -math.pi / case.reynolds * factor * lag)
