"""Bodies in a stream."""

import math
from random import Random

import numpy as np

from pipelines.error_bars.case import SPEED, Case, Problem, log_uniform
from pipelines.error_bars.shapes import part_in_stream, unit_disc, unit_sphere

# The drag coefficient by Re, as sphere_drag.py computes it.
SPHERE = {0.25: 99.915, 0.5: 51.654, 1: 27.316, 2: 14.917, 5: 7.1378, 10: 4.3079, 20: 2.7193,
          50: 1.5764, 100: 1.0883, 150: 0.8881, 200: 0.7714}


def cylinder_in_channel(random: Random) -> Problem:
    """Cases 2D-1 and 2D-2 of Schäfer and Turek (1996). Re is on the inlet's peak speed here.

    The drag is Nabh's (1998), to nine digits. The Strouhal number is from FeatFlow's finest run,
    whose time step is 0.2% of the period, so it is taken as good to 0.1%.
    """
    sheds = random.random() < 0.4
    case = Case(random, 2, 150 if sheds else 30)
    case.domain([0, 0], [22, 4.1])
    case.face(0, 0, "inlet", velocity=case.vector(["4*Y*(4.1 - Y)/4.1^2"], SPEED))
    case.face(0, 1, "outlet")
    case.ball([2, 2], 0.5)
    if sheds:
        return case.problem("Schäfer-Turek 2D-2", "strouhal", 0.30184 / 1.5, 1e-3)
    return case.problem("Schäfer-Turek 2D-1", "drag", 5.57953523384 / 1.5 ** 2)


def sphere_drag(reynolds: float) -> tuple[float, float]:
    """The drag coefficient and its relative uncertainty.

    Below Re = 0.25 it is the series of Chester and Breach (1969), J. Fluid Mech. 37, 751, whose
    next term is of order r³. Above, published values differ by up to 1%, so it is interpolated in
    our own table. That meets the series to 0.04%, and is within 0.5% of the values of Clift, Grace
    and Weber (1978) at Re = 1, 10, 20, 50, 100 and 200. Its uncertainty is about the size of its
    extrapolation to a zero step.
    """
    if reynolds < min(SPHERE):
        r = reynolds / 2
        constant = 0.5772157 + 5 / 3 * math.log(2) - 323 / 360
        return 24 / reynolds * (1 + 3 / 8 * r + 9 / 40 * r ** 2 * (math.log(r) + constant)
                                + 27 / 80 * r ** 3 * math.log(r)), r ** 3 / 2
    fit = np.polyfit(np.log(list(SPHERE)), np.log(list(SPHERE.values())), 7)
    return math.exp(np.polyval(fit, math.log(reynolds))), 1e-3 if reynolds <= 100 else 2e-3


def sphere(random: Random) -> Problem:
    """A sphere in an unbounded stream. Re is on the diameter."""
    reynolds = log_uniform(random, 0.01, 200)
    return part_in_stream(random, "sphere", unit_sphere(random), reynolds, *sphere_drag(reynolds))


def disc(random: Random) -> Problem:
    """A disc of zero thickness across an unbounded stream. Re is on the diameter.

    The drag is 16 μ a U with the two corrections of Breach (1961), J. Fluid Mech. 10, 306. The
    uncertainty is the size of the next term for a sphere.
    """
    reynolds = log_uniform(random, 0.01, 0.5)
    r = reynolds / 2
    drag = 64 / (math.pi * reynolds) * (1 + r / math.pi + 1.6 * (r / math.pi) ** 2 * math.log(r))
    return part_in_stream(random, "disc", unit_disc(random), reynolds, drag, 0.19 * r ** 2)


def stokes_radius(a: float, b: float, c: float) -> float:
    """The radius of the sphere that has the drag of an ellipsoid moving along its semi-axis a."""
    step = 0.25
    s = np.exp(np.arange(-40, 60, step))
    integrand = (1 + a * a / (a * a + s)) / np.sqrt((a * a + s) * (b * b + s) * (c * c + s))
    return 8 / 3 / (step * float(s @ integrand))


def slow_force(radius: float, reynolds: float) -> float:
    """The Stokes drag on a sphere of this radius, with the corrections for inertia that Brenner and
    Cox (1963), J. Fluid Mech. 17, 561, found for any symmetric body of the same Stokes drag."""
    r = radius * reynolds
    return 6 * math.pi * radius / reynolds * (1 + 3 / 8 * r + 9 / 40 * r ** 2 * math.log(r))


def spheroid(random: Random) -> Problem:
    """A spheroid along or across an unbounded stream. Re is on its larger width.

    The Stokes drag is Oberbeck's (Lamb, Hydrodynamics, article 339). The uncertainty is the size of
    the first term that `slow_force` leaves out, for a sphere that encloses the spheroid.
    """
    reynolds, aspect = log_uniform(random, 0.01, 0.2), log_uniform(random, 0.4, 2.5)
    way = random.choice(("along", "across"))
    axes = np.array([aspect, 1, 1] if way == "along" else [1, aspect, 1])
    axes = axes / axes[1:].max()
    radius = stokes_radius(*axes / 2)
    force = slow_force(radius, reynolds)
    roll = random.uniform(0, math.pi)
    cos, sin = math.cos(roll), math.sin(roll)
    triangles = unit_sphere(random) * axes @ np.array([[1, 0, 0], [0, cos, sin], [0, -sin, cos]])
    return part_in_stream(random, f"aspect ratio {aspect:.2f}, {way} the stream", triangles,
                          reynolds, float(force / (math.pi / 8 * axes[1] * axes[2])),
                          0.19 * float(axes.max() * reynolds / 2) ** 2)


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
