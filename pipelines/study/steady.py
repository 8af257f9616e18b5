"""Wall time at equal error for steady flows through vessels and past a group of bodies."""

import json
import sys
from dataclasses import asdict, dataclass, replace
from typing import Sequence

from pipelines.knmesh_tools import Tools, markdown_table, read_arguments
from pipelines.speed.flows import FLOWS
from pipelines.speed.race import THREADS, Build, problem_of
from pipelines.study.flows import Box, box_settings
from pipelines.study.points import Point, duration, points_of, seconds_to_reach

KINDS = ["knudsen", "wall-distance", "boxes", "uniform"]


@dataclass(frozen=True)
class Trial:
    """The error to compare at, the limit for each study, and the boxes of a careful user."""

    error: float
    max_seconds: float
    levels: int
    boxes: Sequence[Box]


TRIALS = {
    "stenosis": Trial(0.01, 60, 3, [((3.3, 0.4, 0), (4.45, 1.4, 0.85), 2),
                                    ((2.8, 0.1, -0.3), (5.3, 1.8, 1.1), 1)]),
    # The throat, the end of the cone before it, and the jet.
    "nozzle": Trial(0.03, 120, 2, [((-0.004, -0.004, -0.048), (0.004, 0.004, 0.08), 1)]),
    # The finest cells are for the sphere whose drag is wanted.
    "group": Trial(0.005, 40, 4, [((4.5, 3.25, 3.1), (6.6, 4.85, 4.7), 3),
                                  ((2.1, 1.3, 1.6), (9, 6.7, 6.3), 2),
                                  ((1.3, 0.7, 1), (11, 7.3, 7), 1)]),
    # The fork and the narrowed branch.
    "branch": Trial(0.01, 40, 2, [((-0.003, -0.008, -0.004), (0.024, 0.018, 0.004), 1)]),
}


def run_study(tools: Tools, name: str, kind: str) -> list[Point]:
    trial = TRIALS[name]
    problem = problem_of(name, FLOWS[name], FLOWS[name].files)
    if problem is None:
        sys.exit(f"the true value of {name} is not known well enough")
    arguments = [*problem.arguments, "--mesh", kind,
                 *(box_settings(trial.levels, trial.boxes) if kind == "boxes" else [])]
    result = Build(tools, THREADS, trial.max_seconds).solve(
        f"{name}-{kind}", replace(problem, arguments=arguments), trial.error)
    if result.report is None:
        sys.exit(f"{name} failed on the {kind} mesh: {result.stderr}")
    # The time limit may have ended the last run far from its steady state.
    meshes = [mesh for mesh in result.report["meshes"]
              if mesh["family"] == 0 or mesh["unfinished"] < trial.error * abs(mesh["value"])]
    points = points_of(meshes, [abs(mesh["value"] / problem.truth - 1) for mesh in meshes])
    # A pilot is charged for, but it is not a mesh of this kind.
    return [point for point, mesh in zip(points, meshes) if mesh["family"] > 0]


def row_of(tools: Tools, name: str) -> list[str]:
    studies = {kind: run_study(tools, name, kind) for kind in KINDS}
    (tools.folder / f"steady-{name}.json").write_text(
        json.dumps(studies, default=asdict, indent=1), encoding="utf-8")
    error = TRIALS[name].error
    return [name, f"{100 * error:g}%", *(
        duration(seconds) if (seconds := seconds_to_reach(points, error))
        else f"{points[-1].error:.1%} after {duration(points[-1].seconds)}"
        for points in studies.values())]


def main() -> None:
    tools, names = read_arguments(list(TRIALS))
    tools.write("steady.md", markdown_table(["Flow", "Error", *KINDS],
                                            [row_of(tools, name) for name in names]))


if __name__ == "__main__":
    main()
