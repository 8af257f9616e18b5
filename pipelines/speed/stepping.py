"""Times the steps of two builds on the same meshes."""

import argparse
import statistics
from dataclasses import dataclass
from pathlib import Path

from pipelines.knmesh_tools import EXAMPLES, Tools, markdown_table, settings
from pipelines.speed.flows import FLOWS

ROUNDS = 5


@dataclass(frozen=True)
class Mesh:
    """The changes to a case for the coarse run and for the map, and the steps to time."""

    case: str
    files: dict[str, bytes]
    coarse: list[str]
    mesh: str
    steps: int


MESHES = {
    "sphere": Mesh("sphere.toml", FLOWS["sphere-100"].files, ["domain.resolution=5", "time.end=10"],
                   "base=4,levels=4,budget=200000", 100),
    "stenosis": Mesh("case.toml", FLOWS["stenosis"].files, ["domain.resolution=16", "time.end=20"],
                     "base=16,levels=3,budget=60000,scale=0.5,margin=2,wall_buffer=0", 400),
    "closed box": Mesh("cavity3d.toml",
                       {"cavity3d.toml": (EXAMPLES / "cavity3d.toml").read_bytes()},
                       ["time.end=1"], "base=128,levels=1", 150),
}


def row_of(ours: Tools, theirs: Tools, name: str) -> list[str]:
    """The older build writes the files, because both builds can read those."""
    mesh = MESHES[name]
    for file, contents in mesh.files.items():
        (theirs.folder / file).write_bytes(contents)
    theirs.run("coarse", mesh.case, "-o", "coarse.h5", *settings(*mesh.coarse))
    theirs.run("sense", "coarse.h5", "-o", "sensors.h5")
    cells = theirs.run("map", "sensors.h5", "-o", "map.h5",
                       *settings(f"mesh={{{mesh.mesh}}}"))["effective_cells"]

    def speed(tools: Tools) -> float:
        for file in tools.folder.glob("run.h5*"):
            file.unlink()
        return float(tools.run(
            "refined", "map.h5", "--from", "sensors.h5", "-o", "run.h5", "--steps", mesh.steps,
            *settings("model.collision=regularised", "model.lattice_velocity=0.05"))["mlups"])

    pairs = [(speed(ours), speed(theirs)) for _ in range(ROUNDS)]
    return [name, f"{cells:,.0f}", *(f"{statistics.median(own):.0f}" for own in zip(*pairs)),
            f"{statistics.median(new / old for new, old in pairs):.2f}"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m pipelines.speed.stepping",
                                     description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of the tools")
    parser.add_argument("baseline", type=Path, help="the folder of an earlier build's tools")
    parser.add_argument("folder", type=Path, help="the folder for the meshes and the table")
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    ours, theirs = (Tools(path.resolve(), options.folder)
                    for path in (options.programs, options.baseline))
    head = ["Mesh", "Effective cells", "MLUPS", "Baseline's MLUPS", "Speed-up"]
    ours.write("stepping.md", markdown_table(head, [row_of(ours, theirs, name) for name in MESHES]))


if __name__ == "__main__":
    main()
