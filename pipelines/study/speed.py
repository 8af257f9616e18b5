"""Wall time at equal error: the same grid convergence study, on each kind of mesh."""

import json
import math
import shutil
from dataclasses import asdict, dataclass
from pathlib import Path

from pipelines.knmesh_tools import Tools, markdown_table, read_arguments, read_json
from pipelines.study.flows import FLOWS
from pipelines.study.points import Point, duration, points_of, seconds_to_reach

KINDS = ["knudsen", "vorticity", "wall-distance", "boxes", "uniform"]


@dataclass(frozen=True)
class Reach:
    """How far the studies of a flow go. The tolerance also sets when each run stops."""

    goal: str
    tolerance: float
    refined_cells: float
    uniform_cells: float


REACHES = {
    "sphere": Reach("drag", 0.01, 2e5, 9e6),
    "cylinder": Reach("drag", 0.002, 9e4, 3.3e5),
    "cavity": Reach("velocity", 0.002, 4e4, 6e4),
    "cavity3d": Reach("velocity", 0.005, 2.2e5, 3e5),
    "orifice": Reach("pressure-drop", 0.001, 4e4, 1.2e5),
    "turbulent": Reach("drag", 0.05, 1.2e5, 1.6e6),
}


def run_study(tools: Tools, name: str, kind: str) -> list[Point]:
    flow, reach = FLOWS[name], REACHES[name]
    cells = reach.uniform_cells if kind == "uniform" else reach.refined_cells
    # knmesh-auto would continue an earlier study, or set its files aside.
    shutil.rmtree(tools.folder / "rungs", ignore_errors=True)
    (tools.folder / "result.h5").unlink(missing_ok=True)
    meshes = tools.run(
        "auto", flow.case, "-o", "result.h5", "--keep", "rungs", "--mesh", kind,
        "--goal", reach.goal, "--tolerance", reach.tolerance, "--max-cells", cells,
        *flow.flags(kind == "boxes"))["meshes"]
    return points_of(meshes, [flow.error(tools, f"rungs/{number + 1}-run.h5")
                              for number in range(len(meshes))])


def row_of(name: str, studies: dict[str, list[Point]]) -> list[str]:
    """At the least error that both the Knudsen mesh and the uniform grid reach."""
    error = max(studies["knudsen"][-1].error, studies["uniform"][-1].error)
    seconds = {kind: seconds_to_reach(points, error) for kind, points in studies.items()}
    ratio = (seconds["uniform"] or math.nan) / (seconds["knudsen"] or math.nan)
    return [FLOWS[name].title, f"{100 * error:.2g}% in the {FLOWS[name].error_name}",
            *(duration(seconds[kind]) for kind in KINDS), f"{ratio:.1f}"]


def stored_studies(folder: Path) -> dict[str, dict[str, list[Point]]]:
    """By flow and kind of mesh. Flows can be run apart, and their results add up."""
    flows = {}
    for name in REACHES:
        if (path := folder / f"speed-{name}.json").exists():
            studies = read_json(path)
            flows[name] = {kind: [Point(**point) for point in studies[kind]] for kind in KINDS}
    return flows


def main() -> None:
    tools, names = read_arguments(list(REACHES))
    for name in names:
        studies = {kind: run_study(tools, name, kind) for kind in KINDS}
        (tools.folder / f"speed-{name}.json").write_text(
            json.dumps(studies, default=asdict, indent=1), encoding="utf-8")
    rows = [row_of(name, studies) for name, studies in stored_studies(tools.folder).items()]
    tools.write("speed.md", markdown_table(["Flow", "Error", *KINDS, "Uniform over Knudsen"], rows))


if __name__ == "__main__":
    main()
