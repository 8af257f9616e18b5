"""Exports the maps of the sphere and the wing for each solver, and runs snappyHexMesh on them.

It fails if a block-structured mesh has twice the map's cells, or if snappyHexMesh misses the map.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from pipelines.exports import snappy_levels
from pipelines.knmesh_tools import EXAMPLES, Tools, openfoam_environment, read_arguments


def run_openfoam(case: Path, program: str, *flags: str) -> None:
    with open(case / f"{program}.log", "wb") as log:
        subprocess.run([program, *flags], cwd=case, stdout=log, check=True,
                       env=openfoam_environment(case))


def export(tools: Tools, name: str) -> None:
    tools.folder.mkdir(exist_ok=True)
    tools.run("coarse", EXAMPLES / f"{name}.toml", "-o", "coarse.h5")
    tools.run("sense", "coarse.h5", "-o", "sensors.h5")
    tools.run("map", "sensors.h5", "-o", "map.h5")
    cells = tools.run("export", "map.h5", "-o", "map.csv")["cells"]
    print(f"{name}: the map has {cells} cells", flush=True)
    for solver in ["palabos", "walberla", "amrex"]:
        mesh = tools.run("export", "map.h5", "--format", solver, "-o", f"{solver}.txt")
        ratio = mesh["cells"] / cells
        print(f"{solver} has {round(ratio, 2):g} times as many in blocks of {mesh['block_size']}")
        if ratio >= 2:
            sys.exit(f"the mesh for {solver} must have less than twice the map's cells")

    case = tools.folder / "foam"
    shutil.rmtree(case, ignore_errors=True)
    tools.run("export", "map.h5", "--format", "snappyhexmesh", "-o", case.name)
    run_openfoam(case, "blockMesh")
    run_openfoam(case, "snappyHexMesh", "-overwrite")
    if snappy_levels.main(str(case), str(tools.folder / "map.csv")) != 0:
        sys.exit("the mesh of snappyHexMesh does not follow the map")


def main() -> None:
    tools, names = read_arguments(["sphere", "wing"])
    for name in names:
        export(Tools(tools.programs, tools.folder / name), name)


if __name__ == "__main__":
    main()
