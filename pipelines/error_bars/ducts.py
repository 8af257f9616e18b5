"""Steady, fully developed flow along X. The solutions are exact (White, Viscous Fluid Flow)."""

import math
from random import Random

import numpy as np

from pipelines.error_bars.case import (ACCELERATION, LENGTH, PRESSURE, SPEED, Case, Problem,
                                       Vector, log_uniform)
from pipelines.error_bars.shapes import direction


def periodic_drive(random: Random, case: Case, description: str, gradient: float, rate: float,
                   area: float, length: float) -> Problem:
    """Gives either the force or the bulk velocity, and asks for the other."""
    if random.random() < 0.7:
        case.set("flow", force=case.vector([gradient], ACCELERATION))
        return case.problem(f"{description}, force", "flow-rate", rate)
    case.set("flow", bulk_velocity=case.vector([rate / area], SPEED))
    return case.problem(f"{description}, bulk velocity", "pressure-drop", gradient * length)


def port_drive(random: Random, case: Case, description: str, end: Vector, drop: float,
               rate: float) -> Problem:
    """Gives either the flow rate or the pressures at the ends, and asks for the other."""
    start = [-part for part in end]
    case.port("out", "outlet", end)
    if random.random() < 0.6:
        case.port("in", "inlet", start, flow_rate=case.scalar(rate, (case.dimension - 1, 1, 0)))
        return case.problem(f"{description}, inlet port", "pressure-drop", drop)
    case.port("in", "outlet", start, pressure=case.scalar(drop, PRESSURE))
    return case.problem(f"{description}, two pressure ports", "flow-rate", rate)


def channel_walls(random: Random, case: Case, periodic: bool) -> tuple[str, float]:
    """Puts walls at Y = ±1/2, and gives their description and the length from X = 0."""
    height = random.choice((1, random.uniform(1.1, 1.4)))
    length = height * random.choice((0.5, 1) if periodic else (1, 1.5, 2, 3))
    low = -0.5 - (height - 1) * random.uniform(0.2, 0.8)
    case.domain([0, low], [length, height], [0] if periodic else [])
    if height == 1:
        return "domain walls", length
    case.box([length / 2, 0], [2 * length, 1], fluid_inside=True)
    return "off-grid walls", length


def tilted_periodic_channel(random: Random, case: Case, gradient: float) -> Problem:
    """Plates along the diagonal of a periodic box form one endless channel."""
    run, rise = random.choice(((1, 1), (2, 1), (3, 1), (3, 2), (5, 2)))
    angle, thickness = math.atan2(rise, run), random.uniform(0.2, 0.4)
    size = [(1 + thickness) / math.sin(angle), (1 + thickness) / math.cos(angle)]
    case.domain([0, 0], size, [0, 1])
    # A body longer than the domain is clipped rather than wrapped, so each image is a body.
    offset = random.uniform(-0.05, 0.05)
    for image in (-1, 0, 1):
        case.box([size[0] / 2, size[1] * (0.5 + offset + image)],
                 [3 * math.hypot(*size), thickness], angle, name=f"plate{image + 2}")
    force = [gradient * math.cos(angle), gradient * math.sin(angle)]
    case.set("flow", force=case.vector(force, ACCELERATION))
    return case.problem(f"walls at a slope of {rise}:{run}, force", "flow-rate", 2 / 3)


def channel(random: Random) -> Problem:
    """Plane Poiseuille flow. Re is on the gap and the peak speed."""
    case = Case(random, 2, log_uniform(random, 0.1, 1500))
    gradient, rate = 8 / case.reynolds, 2 / 3
    kind = random.choice(("periodic", "periodic", "pressures", "inlet", "slope", "ports"))
    if kind == "slope":
        return tilted_periodic_channel(random, case, gradient)
    if kind == "ports":
        angle, length = random.uniform(0, math.pi / 2), random.uniform(1.5, 3)
        case.box([0, 0], [length, 1], angle, fluid_inside=True)
        end = [length / 2 * math.cos(angle), length / 2 * math.sin(angle)]
        return port_drive(random, case, f"walls at {math.degrees(angle):.0f}°", end,
                          gradient * length, rate)
    walls, length = channel_walls(random, case, kind == "periodic")
    if kind == "periodic":
        return periodic_drive(random, case, walls, gradient, rate, 1, length)
    case.face(0, 1, "outlet")
    if kind == "pressures":
        case.face(0, 0, "outlet", pressure=case.scalar(gradient * length, PRESSURE))
        return case.problem(f"{walls}, two pressures", "flow-rate", rate)
    case.face(0, 0, "inlet", velocity=case.vector(["max(0, 1 - 4*Y^2)"], SPEED))
    return case.problem(f"{walls}, inlet profile", "pressure-drop", gradient * length)


def periodic_box(random: Random, case: Case, width: float, height: float) -> float:
    """Makes a short domain around a cross-section centred on the X axis, and gives its length."""
    step = min(width, height) * random.uniform(1.08, 1.25) / 2
    size = [step, *(step * math.ceil(1.05 * side / step) for side in (width, height))]
    low = [-side / 2 - (outer - side) * random.uniform(0.2, 0.8)
           for side, outer in zip((width, height), size[1:])]
    case.domain([-step / 2, *low], size, [0])
    return step


def pipe(random: Random) -> Problem:
    """Hagen-Poiseuille flow. Re is on the diameter and the peak speed."""
    has_ports = random.random() < 0.4
    case = Case(random, 3, log_uniform(random, 1, 200 if has_ports else 1500))
    gradient, rate = 16 / case.reynolds, math.pi / 8
    if has_ports:
        axis, length = direction(random, 3), random.uniform(1.2, 2.5)
        case.pipe(axis, length=case.scalar(length, LENGTH))
        return port_drive(random, case, f"tilted, {length:.2f} diameters long",
                          [length / 2 * part for part in axis], gradient * length, rate)
    length = periodic_box(random, case, 1, 1)
    case.pipe([1, 0, 0])
    return periodic_drive(random, case, "periodic", gradient, rate, math.pi / 4, length)


def rectangle_flow(width: float) -> tuple[float, float]:
    """Boussinesq's series for the flow rate and the peak speed, at unit height and g / ν."""
    terms = [(n, n * math.pi * width / 2) for n in range(1, 100, 2)]
    rate = width / 12 - 16 / math.pi ** 5 * sum(math.tanh(x) / n ** 5 for n, x in terms)
    peak = 1 / 8 - 4 / math.pi ** 3 * sum((-1) ** (n // 2) / n ** 3 / math.cosh(x)
                                          for n, x in terms)
    return rate, peak


def duct(random: Random) -> Problem:
    """A rectangular duct, turned about its axis. Re is on the short side and the peak speed."""
    case = Case(random, 3, log_uniform(random, 1, 1500))
    width = log_uniform(random, 1, 3)
    angle = 0 if random.random() < 0.25 else random.uniform(0, math.pi / 2)
    cos, sin = math.cos(angle), math.sin(angle)
    length = periodic_box(random, case, width * cos + sin, width * sin + cos)
    case.box([], [2 * length, width, 1], angle, fluid_inside=True)
    rate, peak = rectangle_flow(width)
    return periodic_drive(random, case, f"{width:.2f}:1 at {math.degrees(angle):.0f}°",
                          1 / (peak * case.reynolds), rate / peak, width, length)


def triangular_duct(random: Random) -> Problem:
    """Boussinesq's exact flow in an equilateral triangle. Re is on its height and peak speed."""
    case = Case(random, 3, log_uniform(random, 1, 1500))
    angle = random.uniform(0, 2 * math.pi / 3)
    angles = angle + 2 * math.pi / 3 * np.arange(3)
    corners = 2 / 3 * np.column_stack([np.cos(angles), np.sin(angles)])
    corners -= (corners.min(axis=0) + corners.max(axis=0)) / 2
    width, height = np.ptp(corners, axis=0).tolist()
    length = periodic_box(random, case, width, height)
    back, front = ([[x, *corner] for corner in corners.tolist()] for x in (-length, length))
    sides = [[back[k - 1], back[k], front[k], front[k - 1]] for k in range(3)]
    case.surface([back[::-1], front, *sides], fluid_inside=True)
    area = 1 / math.sqrt(3)
    return periodic_drive(random, case, f"at {math.degrees(angle):.0f}°", 27 / case.reynolds,
                          9 / 20 * area, area, length)


def finned_pipe(random: Random) -> Problem:
    """A pipe with fins of zero thickness from its wall to its axis. Re is on the diameter.

    Each sector has the Fourier series of Eckert and Irvine (1956), Trans. ASME 78, 709.
    """
    case = Case(random, 3, log_uniform(random, 1, 1500))
    fins, angle = random.choice((1, 1, 2, 3)), random.uniform(0, 2 * math.pi)
    length = periodic_box(random, case, 1, 1)
    case.pipe([1, 0, 0])
    tips = [(0.52 * math.cos(turn), 0.52 * math.sin(turn))
            for turn in (angle + 2 * math.pi * k / fins for k in range(fins))]
    case.surface([[(-length, 0, 0), (length, 0, 0), (length, y, z), (-length, y, z)]
                  for y, z in tips], thin_walled=True)
    # The flow rate and the speed along a sector's middle, at unit g / ν.
    n = np.arange(1, 1000, 2)
    k, r = n * fins / 2, np.linspace(0, 1, 41)[:, None]
    rate = float(np.sum(1 / (4 * math.pi * (n * (k + 2)) ** 2)))
    peak = float(((r ** k - r ** 2) @ ((-1) ** (n // 2) / (math.pi * n * (4 - k ** 2)))).max())
    return periodic_drive(random, case, f"fins: {fins}, at {math.degrees(angle):.0f}°",
                          1 / (peak * case.reynolds), rate / peak, math.pi / 4, length)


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
