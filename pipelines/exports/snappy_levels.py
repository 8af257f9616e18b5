"""Compares the mesh that snappyHexMesh has made with the map that it was given.

usage: snappy_levels.py CASE_FOLDER MAP.csv [MOST_RATIO]

The mesh must be in ASCII, and MAP.csv is from knmesh-export. The script fails if a cell is coarser
than the map at its centre, or if the mesh has more than MOST_RATIO times the map's cells.
"""

import re
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Integers = NDArray[np.int64]


def numbers_in(path: Path) -> Floats:
    """The entries of the list in an OpenFOAM file. Each face begins with its count of points."""
    text = path.read_text()
    body = re.sub(r"//.*|[()]", " ", text[text.index("}") + 1:])
    if uniform := re.match(r"\s*(\d+)\{(\d+)\}", body):
        return np.full(int(uniform[1]), float(uniform[2]))
    return np.array(body.split()[1:], dtype=np.float64)


def cell_centres(mesh: Path) -> Floats:
    """The mean of the centres of each cell's faces."""
    points = numbers_in(mesh / "points").reshape(-1, 3)
    faces = numbers_in(mesh / "faces").astype(np.int64)
    starts = [0]
    while starts[-1] < len(faces):
        starts.append(starts[-1] + int(faces[starts[-1]]) + 1)
    heads = np.array(starts[:-1])
    corners = points[np.minimum(faces, len(points) - 1)]
    corners[heads] = 0
    face_centres = np.add.reduceat(corners, heads) / faces[heads, None]

    owner = numbers_in(mesh / "owner").astype(np.int64)
    neighbour = numbers_in(mesh / "neighbour").astype(np.int64)
    cells = np.concatenate([owner, neighbour])
    centres = np.concatenate([face_centres, face_centres[:len(neighbour)]])
    sums = np.stack([np.bincount(cells, centres[:, axis]) for axis in range(3)], axis=1)
    return np.asarray(sums / np.bincount(cells)[:, None], dtype=np.float64)


def map_levels(table: Floats, points: Floats) -> Integers:
    """The level of the map's cell at each point, or -1 where the map is solid."""
    found = np.full(len(points), -1, dtype=np.int64)
    for level in np.unique(table[:, 4]):
        cells = table[table[:, 4] == level]

        def keys(places: Floats) -> Integers:
            indices = np.rint((places - cells[0, :3]) / cells[0, 3]).astype(np.int64)
            return np.asarray(indices @ np.array([1 << 42, 1 << 21, 1]), dtype=np.int64)

        found[np.isin(keys(points), keys(cells[:, :3]))] = level
    return found


def main(case: str, map_file: str, most_ratio: str = "1.5") -> int:
    mesh = Path(case) / "constant" / "polyMesh"
    table = np.loadtxt(map_file, delimiter=",", skiprows=1)
    levels = numbers_in(mesh / "cellLevel")
    wanted = map_levels(table, cell_centres(mesh))
    coarser = int(np.sum(levels < wanted))
    unmatched = int(np.sum(wanted < 0))
    ratio = len(levels) / len(table)
    print(f"snappyHexMesh made {len(levels)} cells, {ratio:.3f} times the map's: {coarser} are "
          f"coarser than the map, and {unmatched} have their centre in its solid cells")
    return int(coarser > 0 or ratio > float(most_ratio) or unmatched > 0.05 * len(levels))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
