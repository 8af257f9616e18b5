"""The flows on which the time to an answer is measured."""

import math
from dataclasses import dataclass, field
from itertools import product
from pathlib import Path
from random import Random
from typing import Optional

import numpy as np

from pipelines.knmesh_tools import EXAMPLES, settings


@dataclass(frozen=True)
class Flow:
    """The input of knmesh-auto, and the relative error that is asked for.

    A flow without a known answer takes it from references.json. A part is a file that is not
    shipped, because it has its own licence.
    """

    arguments: list[str]
    files: dict[str, bytes] = field(default_factory=dict)
    target: float = 0.02
    known_answer: Optional[float] = None
    part: Optional[str] = None


def examples(*names: str) -> dict[str, bytes]:
    return {name: (EXAMPLES / name).read_bytes() for name in names}


def periodic(size: list[float], axes: str) -> str:
    faces = ", ".join(f'{axis}_{end} = "periodic"' for axis in axes for end in ("min", "max"))
    return f"domain = {{ size = {size} }}\nboundary = {{ {faces} }}\n"


def stenosis() -> Flow:
    """A slanted tube, 12 diameters long, that narrows to 30% of its diameter. Re is 5."""
    end, sides = np.array([11.628, 2.674, 1.279]), 96
    axis = end / np.linalg.norm(end)
    across = np.cross([0, 0, 1], axis) / math.hypot(*axis[:2])
    ring = [math.cos(angle) * across + math.sin(angle) * np.cross(axis, across)
            for angle in 2 * math.pi * np.arange(sides) / sides]
    throat = [(4 + 0.75 * s, 0.325 - 0.175 * math.cos(math.pi * s)) for s in np.linspace(-1, 1, 61)]
    profile = [(0, 0.5), *throat, (12, 0.5)]
    lines = ["v {} {} {}".format(*(along * axis + radius * spoke))
             for along, radius in profile for spoke in ring]
    for first, k in product(range(1, sides * (len(profile) - 1), sides), range(sides)):
        a, b = first + k, first + (k + 1) % sides
        lines.append(f"f {a} {b} {b + sides} {a + sides}")
    case = f"""flow = {{ length = 1, velocity = 18, viscosity = 0.2 }}
body = [{{ file = "stenosis.obj", fluid_inside = true }}]
port = [{{ near = [0, 0, 0], type = "inlet", flow_rate = {math.pi / 4} }},
        {{ near = {end.tolist()}, type = "outlet" }}]
"""
    return Flow(["case.toml", "--goal", "pressure-drop"],
                {"case.toml": case.encode(), "stenosis.obj": "\n".join([*lines, ""]).encode()})


def pipe() -> Flow:
    """Hagen-Poiseuille flow at Re = 1000 on the mean speed, from rest."""
    case = periodic([1, 1.2, 1.2], "x") + """\
flow = { length = 1, velocity = 2, viscosity = 0.001, force = [0.032, 0, 0] }
[[body]]
shape = "cylinder"
center = [0.5, 0.6, 0.6]
radius = 0.5
rotate = [0, 90, 0]
fluid_inside = true
"""
    return Flow(["case.toml", "--goal", "flow-rate"], {"case.toml": case.encode()},
                known_answer=math.pi / 4)


def sphere_pack() -> Flow:
    """Creeping flow through 16 random spheres that fill 31% of a periodic box."""
    random, side = Random(1), 3
    centres: list[list[float]] = []
    while len(centres) < 16:
        new = [round(side * random.random(), 4) for _ in range(3)]
        if all(math.hypot(*(math.remainder(a - b, side) for a, b in zip(new, old))) > 1
               for old in centres):
            centres.append(new)
    case = periodic([side] * 3, "xyz")
    case += "flow = { length = 1, velocity = 0.1, viscosity = 1, force = [1, 0, 0] }\n"
    case += "".join(f'[[body]]\nshape = "sphere"\ncenter = {centre}\nradius = 0.5\n'
                    for centre in centres)
    return Flow(["case.toml", "--goal", "flow-rate"], {"case.toml": case.encode()})


def aorta() -> Flow:
    """Steady flow of blood at 1 litre per minute, or Re = 310, in millimetres and seconds."""
    case = """flow = { length = 20.7, velocity = 100, viscosity = 3.3 }
body = [{ file = "aorta3d.stl", fluid_inside = true }]
port = [{ near = [218, 250, 23.4], type = "inlet", flow_rate = 16667 },
        { near = [205.6, 90, 34.5], type = "outlet" },
        { near = [238.6, 90, 34.2], type = "outlet" }]
"""
    return Flow(["case.toml", "--goal", "pressure-drop"], {"case.toml": case.encode()}, 0.05,
                part="aorta3d.stl")


def group() -> Flow:
    """The drag of the middle one of seven spheres in a stream, at Re = 40."""
    centres = [[3, 3.1, 3.2], [3.2, 4.9, 4.7], [5.3, 4.05, 3.9], [5.1, 2.2, 5.4], [5.5, 5.8, 2.5],
               [7.6, 3, 4.5], [7.8, 5.2, 3.4]]
    sides = "".join(f'{axis}_{end} = "slip"\n' for axis in "yz" for end in ("min", "max"))
    case = f"""domain.size = [14, 8, 8]
flow = {{ length = 1, velocity = 1, reynolds = 40 }}
initial.velocity = [1, 0, 0]
[boundary]
x_min = {{ type = "inlet", velocity = [1, 0, 0] }}
x_max = "outlet"
{sides}"""
    case += "".join(f'[[body]]\nshape = "sphere"\ncenter = {centre}\nradius = 0.5\n'
                    for centre in centres)
    return Flow(["case.toml", "--goal", "drag:sphere3"], {"case.toml": case.encode()})


def branch() -> Flow:
    """The flow rate through the narrowed branch of the forked vessel in the walk-through."""
    case = """flow = { length = 0.006, velocity = 0.15, viscosity = 3.3e-6 }
body = [{ file = "branch.obj", scale = 0.001, fluid_inside = true }]
port = [{ near = [-0.018, 0, 0], type = "inlet", flow_rate = 2e-6 },
        { near = [0.031, 0.018, 0], type = "outlet", name = "narrow" },
        { near = [0.031, -0.018, 0], type = "outlet" }]
"""
    return Flow(["case.toml", "--goal", "flow-rate:narrow"],
                {"case.toml": case.encode(), **examples("branch.obj")})


def input_files(flow: Flow, folder: Optional[Path]) -> Optional[dict[str, bytes]]:
    """All the files of a flow, or nothing if its part is not in the folder."""
    if flow.part is None:
        return flow.files
    if folder is None or not (folder / flow.part).is_file():
        return None
    return {**flow.files, flow.part: (folder / flow.part).read_bytes()}


FLOWS = {
    "sphere-1": Flow(["sphere.toml", *settings("flow.reynolds=1")], examples("sphere.toml")),
    "sphere-100": Flow(["sphere.toml"], examples("sphere.toml")),
    "wing": Flow(["wing.toml"], examples("wing.toml", "wing.stl")),
    "stenosis": stenosis(),
    # FeatFlow's converged value for case 2D-2 of Schäfer and Turek (1996).
    "cylinder": Flow(["schaefer-turek-2.toml", "--goal", "strouhal"],
                     examples("schaefer-turek-2.toml"), known_answer=0.30184),
    "pipe": pipe(),
    "sphere-pack": sphere_pack(),
    "motorbike": Flow(["motorBike.obj.gz", "--reynolds", "200", "--up", "z"], target=0.05,
                      part="motorBike.obj.gz"),
    "aorta": aorta(),
    "nozzle": Flow(["nozzle.toml", "--goal", "pressure-drop"],
                   examples("nozzle.toml", "nozzle.obj"), 0.05),
    "group": group(),
    "branch": branch(),
}
# The speed-up is the mean over these. The others check it on flows that nothing was tuned on.
BENCHMARK = [name for name in FLOWS if name not in ("group", "branch")]
