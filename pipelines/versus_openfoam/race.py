"""Times a whole knmesh-auto study beside one run of snappyHexMesh and simpleFoam."""

import json
import re
import shutil
import subprocess
import sys
import time
from dataclasses import asdict
from pathlib import Path
from typing import Optional

from pipelines.knmesh_tools import (Tools, markdown_table, openfoam_environment, read_arguments,
                                    settings)
from pipelines.speed.flows import FLOWS
from pipelines.speed.race import Build, problem_of, time_to_answer
from pipelines.study.points import Point, duration, points_of, seconds_to_reach
from pipelines.versus_openfoam.cases import FOAM_FLOWS, FoamFlow, complete

TARGET = 0.01
PRISM_LAYERS = (0, 3)
RANKS = 2
MPIRUN = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", str(RANKS)]
# simpleFoam is timed until its value stays this near the last one, which its user cannot know.
ITERATIVE_ERROR = TARGET / 10
# The meshes end once this many in a row are within the target.
MESHES_WITHIN_TARGET = 2


def start(case: Path, *command: str) -> "subprocess.Popen[str]":
    """Starts a program of OpenFOAM, on all ranks if it is given -parallel."""
    launcher = MPIRUN if "-parallel" in command else []
    return subprocess.Popen(
        [*launcher, *command], cwd=case, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT, encoding="utf-8",
        env=openfoam_environment(case))


def run(case: Path, *command: str) -> str:
    process = start(case, *command)
    log = process.communicate()[0]
    (case / f"{command[0]}.log").write_text(log, encoding="utf-8")
    if process.returncode != 0:
        sys.exit(f"{command[0]} failed; see {case / command[0]}.log")
    return log


def has_settled(values: list[float]) -> bool:
    """Whether the last third of the iterations have hardly changed the value."""
    last = values[2 * len(values) // 3:]
    return len(last) >= 15 and max(last) - min(last) < ITERATIVE_ERROR / 2 * abs(last[-1])


def solve(case: Path, flow: FoamFlow) -> tuple[float, float]:
    """The converged value, and the seconds after which simpleFoam stayed near it."""
    begin = time.monotonic()
    values: list[float] = []
    seconds: list[float] = []
    with start(case, "simpleFoam", "-parallel") as process, \
            open(case / "simpleFoam.log", "w", encoding="utf-8") as log:
        for line in process.stdout or ():
            log.write(line)
            if found := re.search(flow.label + r"\s*(\S+)", line):
                values.append(float(found[1]))
                seconds.append(time.monotonic() - begin)
                if has_settled(values):
                    process.terminate()
                    break
    if not has_settled(values):
        sys.exit(f"simpleFoam did not converge; see {case}/simpleFoam.log")
    far = [k for k, value in enumerate(values) if abs(value / values[-1] - 1) > ITERATIVE_ERROR]
    return values[-1], seconds[max(far, default=-1) + 1]


def run_mesh(tools: Tools, name: str, resolution: int, layers: int, truth: float) -> Point:
    flow, case = FOAM_FLOWS[name], tools.folder / f"{resolution}-{layers}"
    shutil.rmtree(case, ignore_errors=True)
    tools.run("export", "geometry.h5", "--format", "snappyhexmesh", "-o", case.name)
    complete(case, flow, resolution, layers, RANKS)
    begin = time.monotonic()
    run(case, "blockMesh")
    run(case, "decomposePar")
    log = run(case, "snappyHexMesh", "-overwrite", "-parallel")
    for rank in range(RANKS):
        shutil.copytree(case / "fields", case / f"processor{rank}" / "0", dirs_exist_ok=True)
    meshing = time.monotonic() - begin
    value, solving = solve(case, flow)
    cells = int(re.findall(r"mesh : cells:(\d+)", log)[-1])
    print(f"{name}, resolution {resolution}, {layers} layers: {value:.5g} "
          f"({value / truth - 1:+.2%}) on {cells} cells, meshed in {meshing:.1f} s and solved in "
          f"{solving:.1f} s", file=sys.stderr)
    for rank in range(RANKS):
        shutil.rmtree(case / f"processor{rank}")
    return Point(resolution, cells, meshing + solving, abs(value / truth - 1))


def run_meshes(tools: Tools, name: str, layers: int, truth: float) -> list[Point]:
    points: list[Point] = []
    for resolution in FOAM_FLOWS[name].resolutions:
        points.append(run_mesh(tools, name, resolution, layers, truth))
        if sum(point.error <= TARGET
               for point in points[-MESHES_WITHIN_TARGET:]) == MESHES_WITHIN_TARGET:
            break
    return points


def write_geometry(tools: Tools, name: str) -> None:
    """Its export places the part and closes the ports, as OpenFOAM's user would have to."""
    flow = FLOWS[name]
    for file, contents in flow.files.items():
        (tools.folder / file).write_bytes(contents)
    tools.run("coarse", flow.arguments[0], "--steps", 0, "-o", "geometry.h5",
              *settings("domain.resolution=8"))


def foam_seconds(tools: Tools, name: str, truth: float) -> list[Optional[float]]:
    """The time to the target with each number of prism layers."""
    write_geometry(tools, name)
    studies = {layers: run_meshes(tools, name, layers, truth) for layers in PRISM_LAYERS}
    (tools.folder / "meshes.json").write_text(json.dumps(studies, default=asdict, indent=1),
                                              encoding="utf-8")
    return [seconds_to_reach(points, TARGET) for points in studies.values()]


def row_of(tools: Tools, name: str) -> list[str]:
    problem = problem_of(name, FLOWS[name], FLOWS[name].files)
    if problem is None:
        sys.exit(f"the true value of {name} is not known well enough")
    ours = time_to_answer(Build(tools, RANKS, 600), name, problem, TARGET)
    meshes = (ours.result.report or {}).get("meshes")
    if not meshes:
        sys.exit(f"knmesh-auto failed on {name}: {ours.result.stderr}")
    errors = [abs(mesh["value"] / problem.truth - 1) for mesh in meshes]
    without_bar = seconds_to_reach(points_of(meshes, errors), TARGET)
    theirs = foam_seconds(tools, name, problem.truth)
    best = min(filter(None, theirs), default=None)
    return [name, *ours.cells(), *map(duration, [without_bar, *theirs]),
            f"{best / ours.result.seconds:.1f}" if best and ours.has_answer else ""]


def main() -> None:
    tools, names = read_arguments(list(FOAM_FLOWS))
    head = ["Flow", "knmesh-auto", "True error", "Bar", "Without a bar",
            *(f"OpenFOAM, {layers} prism layers" for layers in PRISM_LAYERS), "Speed-up"]
    rows = [row_of(Tools(tools.programs, tools.folder / name), name) for name in names]
    tools.write("versus-openfoam.md", markdown_table(head, rows))


if __name__ == "__main__":
    main()
