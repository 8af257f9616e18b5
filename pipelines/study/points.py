"""A sequence of meshes as points of error against time."""

import math
from dataclasses import dataclass
from typing import Optional, Sequence

from pipelines.knmesh_tools import Report


@dataclass(frozen=True)
class Point:
    resolution: float
    effective_cells: float
    seconds: float
    error: float


def points_of(meshes: Sequence[Report], errors: Sequence[float]) -> list[Point]:
    """Each mesh of knmesh-auto is charged for itself and for the coarser meshes that lead to it."""
    points = []
    for number, (mesh, error) in enumerate(zip(meshes, errors)):
        # A mesh that is nearly as fine serves only the error bar, which is not compared here.
        steps = [m for m in meshes[:number]
                 if m is meshes[0] or 1.5 * m["resolution"] <= mesh["resolution"]]
        points.append(Point(mesh["resolution"], mesh["effective_cells"],
                            sum(m["seconds"] for m in [*steps, mesh]), error))
    return points


def seconds_to_reach(points: Sequence[Point], error: float) -> Optional[float]:
    """From where the error stays this low, so that passing through zero wins nothing."""
    above = [number for number, point in enumerate(points) if point.error > error]
    if not above:
        return points[0].seconds
    if above[-1] == len(points) - 1:
        return None
    before, after = points[above[-1]], points[above[-1] + 1]
    share = math.log(before.error / error) / math.log(before.error / after.error)
    return math.exp((1 - share) * math.log(before.seconds) + share * math.log(after.seconds))


def duration(seconds: Optional[float]) -> str:
    return f"{seconds:.1f} s" if seconds else "not reached"
