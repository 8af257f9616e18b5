"""Steady flows that a moving surface drives."""

import math
from random import Random

import numpy as np

from pipelines.error_bars.case import FREQUENCY, SPEED, Case, Problem, log_uniform


def box_around(random: Random, case: Case, radius: float) -> None:
    """Makes a square or cubic domain around a ball at the origin, off its centre."""
    margin = radius * random.uniform(0.1, 0.25)
    case.domain([-radius - margin * random.uniform(0.25, 0.75) for _ in range(case.dimension)],
                [2 * radius + margin] * case.dimension)


def taylor_couette(random: Random) -> Problem:
    """Couette's exact flow between cylinders. Re is on the gap and the faster wall's speed."""
    case = Case(random, 2, log_uniform(random, 0.1, 300))
    ratio = random.uniform(0.3, 0.8)
    radii = ratio / (1 - ratio), 1 / (1 - ratio)
    speeds = random.choice(((1, 0), (0, 1), (1, random.uniform(-1, 0.5)),
                            (random.uniform(-1, 0), 1)))
    spins = [speed / radius for speed, radius in zip(speeds, radii)]
    box_around(random, case, radii[1])
    for name, radius, spin in zip(("inner", "outer"), radii, spins):
        case.ball([], radius, name=name, fluid_inside=name == "outer",
                  **({"spin": case.scalar(spin, FREQUENCY)} if spin else {}))
    torque = 4 * math.pi / case.reynolds * (spins[1] - spins[0]) / (radii[0] ** -2 - radii[1] ** -2)
    name, sign = random.choice((("inner", 1), ("inner", 1), ("outer", -1)))
    return case.problem(f"radius ratio {ratio:.2f}, wall speeds {speeds[0]:.2g} and "
                        f"{speeds[1]:.2g}", f"torque:{name}", sign * torque)


def bearing_torque(radius: float, offset: float, spins: tuple[float, float]) -> float:
    """The torque over μ on a cylinder at the origin, inside one of radius 1 at x = offset.

    The stream function is a sum of terms Re(conj(z)^m z^n) about the two centres and two
    logarithms, fitted to both walls' speeds. Of these, only ln r carries a torque.
    """
    circle = np.exp(1j * math.pi * (np.arange(150) + 0.5) / 150)
    z = np.concatenate([radius * circle, offset + circle])
    # Each column is a term's gradient, as a complex number.
    columns = [1 / z.conj(), np.log(abs(z)) + z.real / z.conj()]
    for n in range(1, 41):
        for w, power in ((z / radius, -n), (z - offset, n)):
            slope = np.conj(power * w ** (power - 1))
            columns += [slope, w ** power + w * slope]
    matrix = np.column_stack(columns)
    wanted = -np.concatenate([spins[0] * radius * circle, spins[1] * circle])
    terms = np.linalg.lstsq(np.concatenate([matrix.real, matrix.imag]),
                            np.concatenate([wanted.real, wanted.imag]), rcond=None)[0]
    return 4 * math.pi * float(terms[0])


def eccentric_bearing(random: Random) -> Problem:
    """The Stokes flow of Wannier (1950), Q. Appl. Math. 8, 1, from a series converged to 1e-8.

    Re is on the mean gap and the faster wall's speed. Inertia changes the torque at order Re².
    """
    case = Case(random, 2, log_uniform(random, 0.01, 0.2))
    ratio, eccentricity = random.uniform(0.3, 0.7), random.uniform(0.2, 0.7)
    outer, angle = 1 / (1 - ratio), random.uniform(0, 2 * math.pi)
    speeds = random.choice(((1, 0), (1, 0), (1, random.uniform(-1, 0)), (random.uniform(-1, 0), 1)))
    spins = speeds[0] / (ratio * outer), speeds[1] / outer
    box_around(random, case, outer)
    case.ball([eccentricity * math.cos(angle), eccentricity * math.sin(angle)], ratio * outer,
              name="inner", spin=case.scalar(spins[0], FREQUENCY))
    case.ball([], outer, name="outer", fluid_inside=True, spin=case.scalar(spins[1], FREQUENCY))
    torque = outer ** 2 / case.reynolds * bearing_torque(ratio, eccentricity / outer, spins)
    return case.problem(f"radius ratio {ratio:.2f}, eccentricity {eccentricity:.2f}, wall speeds "
                        f"{speeds[0]:.2g} and {speeds[1]:.2g}", "torque:inner", torque)


def cylinder_between_walls(random: Random) -> Problem:
    """A cylinder midway between walls that move with the stream. Re is on their distance.

    The series is Faxén's (1946), as in Happel and Brenner, Low Reynolds Number Hydrodynamics. Its
    rounded coefficients, its truncation and inertia leave less than 0.05%.
    """
    k = random.uniform(0.12, 0.3)
    case = Case(random, 2, log_uniform(random, 0.01, 0.2), k)
    speed = (1 - k) / 1.15
    stream = case.vector([speed], SPEED)
    case.domain([0, 0], [3, 1])
    case.face(0, 0, "inlet", velocity=stream)
    case.face(0, 1, "outlet")
    case.face(1, 0, "wall", velocity=stream)
    case.face(1, 1, "wall", velocity=stream)
    case.ball([random.uniform(1.35, 1.65), 0.5], k / 2)
    force = 4 * math.pi * speed / case.reynolds / (
        -math.log(k) - 0.9157 + 1.7244 * k ** 2 - 1.7302 * k ** 4 + 2.4056 * k ** 6
        - 4.5913 * k ** 8)
    return case.problem(f"blockage {k:.2f}", "drag", 2 * force / k, 5e-4)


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
