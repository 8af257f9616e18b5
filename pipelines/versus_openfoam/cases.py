"""Three flows of the speed benchmark as OpenFOAM cases, with the refinement a user would draw."""

import re
import shutil
from dataclasses import dataclass
from pathlib import Path
from typing import Sequence

from pipelines.knmesh_tools import EXAMPLES

Point = Sequence[float]


def words(point: Point) -> str:
    return f"({' '.join(f'{value:.8g}' for value in point)})"


def box(low: Point, high: Point) -> str:
    return f"type searchableBox; min {words(low)}; max {words(high)};"


def stretch_of_stenosis(start: float, end: float) -> str:
    ends = [words([along / 12 * value for value in (11.628, 2.674, 1.279)])
            for along in (start, end)]
    return f"type searchableCylinder; point1 {ends[0]}; point2 {ends[1]}; radius 0.7;"


@dataclass(frozen=True)
class FoamFlow:
    """A flow's conditions. `regions` are refined to the levels 1, 2 and so on.

    A resolution is the number of finest cells per `length`. The goal is a function object, whose
    value follows `label` in the log.
    """

    wall: str
    wall_level: int
    regions: Sequence[str]
    length: float
    resolutions: Sequence[int]
    viscosity: float
    velocity: str
    pressure: str
    goal: str
    label: str

    def levels(self) -> int:
        return max(self.wall_level, len(self.regions))


def part(wall: str, regions: Sequence[str], length: float, resolutions: Sequence[int], speed: float,
         viscosity: float, area: float) -> FoamFlow:
    """A body in a stream along x, between free-slip walls."""
    stream = f"uniform ({speed} 0 0)"
    return FoamFlow(
        wall, len(regions) + 1, regions, length, resolutions, viscosity,
        f"""internalField {stream};
        boundaryField {{ x_min {{ type fixedValue; value {stream}; }} x_max {{ type zeroGradient; }}
            "[yz]_m.*" {{ type slip; }} {wall} {{ type noSlip; }} }}""",
        'boundaryField { x_max { type fixedValue; value uniform 0; } }',
        f"""type forceCoeffs; libs ("libforces.so"); patches ({wall}); rho rhoInf; rhoInf 1;
        magUInf {speed}; lRef 1; Aref {area}; dragDir (1 0 0); liftDir (0 1 0); CofR (0 0 0);""",
        r"Cd\s*[:=]")


FOAM_FLOWS = {
    "sphere-100": part(
        "sphere", [box((3.8, 3.8, 3.8), (13, 8.2, 8.2)), box((4.6, 4.6, 4.6), (9, 7.4, 7.4)),
                   box((5.2, 5.2, 5.2), (7.6, 6.8, 6.8))],
        1, [12, 16, 24, 32, 44, 64], 1, 0.01, 0.785398),
    "wing": part(
        "wing", [box((0.1, 0.13, 0.07), (0.65, 0.35, 0.43)),
                 box((0.15, 0.18, 0.11), (0.48, 0.3, 0.39)),
                 box((0.18, 0.215, 0.135), (0.36, 0.28, 0.365))],
        0.1, [16, 22, 32, 48, 64, 96], 0.03, 1.5e-5, 0.016),
    "stenosis": FoamFlow(
        "stenosis", 0, [stretch_of_stenosis(3, 5.3), stretch_of_stenosis(3.5, 4.6)],
        1, [16, 24, 32, 44, 64, 88, 128], 0.2,
        """internalField uniform (0 0 0);
        boundaryField { ".*" { type noSlip; } outlet { type zeroGradient; }
            inlet { type flowRateInletVelocity; volumetricFlowRate 0.785398;
                extrapolateProfile true; value uniform (0 0 0); } }""",
        "boundaryField { outlet { type fixedValue; value uniform 0; } }",
        """type surfaceFieldValue; libs ("libfieldFunctionObjects.so"); regionType patch;
        name inlet; operation areaAverage; fields (p); writeFields false;""",
        r"areaAverage\(inlet\) of p ="),
}


def write(path: Path, kind: str, text: str) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"FoamFile {{ version 2.0; format ascii; class {kind}; object {path.name}; }}\n"
                    f"{text}\n", encoding="utf-8")


def append(path: Path, text: str) -> None:
    """Later entries of a dictionary are merged into earlier ones."""
    with open(path, "a", encoding="utf-8") as file:
        print(text, file=file)


def set_mesh(case: Path, flow: FoamFlow, resolution: int, layers: int) -> None:
    blocks = case / "system" / "blockMeshDict"
    text = blocks.read_text(encoding="utf-8")
    corners = [[float(word) for word in line.split()]
               for line in re.findall(r"^ +\((\S+ \S+ \S+)\)$", text, re.MULTILINE)]
    spacing = flow.length / resolution * 2 ** flow.levels()
    cells = [round((high - low) / spacing) for low, high in zip(corners[0], corners[-1])]
    append(blocks, f"blocks (hex (0 1 3 2 4 5 7 6) {words(cells)} simpleGrading (1 1 1));")
    levels = list(enumerate(flow.regions, 1))
    shapes = " ".join(f"region{level} {{ {shape} }}" for level, shape in levels)
    regions = " ".join(f"region{level} {{ mode inside; levels ((1 {level})); }}"
                       for level, _ in levels)
    append(case / "system" / "snappyHexMeshDict", f"""
        addLayers {str(layers > 0).lower()};
        geometry {{ {shapes} }}
        castellatedMeshControls {{
            nCellsBetweenLevels 3;
            maxLoadUnbalance 0.1;
            refinementSurfaces {{ {flow.wall} {{ level ({flow.wall_level} {flow.wall_level}); }} }}
            refinementRegions {{ {regions} }}
        }}
        snapControls {{ multiRegionFeatureSnap true; }}
        addLayersControls {{
            layers {{ {flow.wall} {{ nSurfaceLayers {layers}; }} }}
            featureAngle 130; slipFeatureAngle 30; finalLayerThickness 0.5;
        }}""")


def complete(case: Path, flow: FoamFlow, resolution: int, layers: int, ranks: int) -> None:
    """Turns the folder of `knmesh-export --format snappyhexmesh` into a case for simpleFoam."""
    example = EXAMPLES / "openfoam-sphere"
    for name in ("system/fvSchemes", "system/fvSolution", "constant/turbulenceProperties"):
        shutil.copy(example / name, case / name)
    set_mesh(case, flow, resolution, layers)
    write(case / "constant" / "transportProperties", "dictionary",
          f"transportModel Newtonian; nu {flow.viscosity};")
    write(case / "system" / "decomposeParDict", "dictionary",
          f"numberOfSubdomains {ranks}; method hierarchical; coeffs {{ n (1 1 {ranks}); }}")
    append(case / "system" / "controlDict", "endTime 5000; writeInterval 5000; writeFormat binary;"
           f"functions {{ goal {{ {flow.goal} }} }}")
    constraints = '#includeEtc "caseDicts/setConstraintTypes"'
    write(case / "fields" / "U", "volVectorField",
          f"dimensions [0 1 -1 0 0 0 0]; {flow.velocity} boundaryField {{ {constraints} }}")
    write(case / "fields" / "p", "volScalarField",
          f"dimensions [0 2 -2 0 0 0 0]; internalField uniform 0; {flow.pressure}"
          f'boundaryField {{ ".*" {{ type zeroGradient; }} {constraints} }}')
