"""The flows of the study: the boxes that a careful user would draw, and how errors are measured."""

from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Sequence

from pipelines.knmesh_tools import EXAMPLES, REFERENCES, Tools, settings

HERE = Path(__file__).resolve().parent

# The error of the run in a file.
Measure = Callable[[Tools, str], float]
# Two opposite corners, and the least level between them.
Box = tuple[Sequence[float], Sequence[float], int]


def box_settings(levels: int, boxes: Sequence[Box]) -> list[str]:
    tables = ",".join(f"{{from={list(low)},to={list(high)},min_level={level}}}"
                      for low, high, level in boxes)
    return settings(f"mesh.levels={levels}", f"mesh.box=[{tables}]")


def drag_error(published: float) -> Measure:
    def measure(tools: Tools, run: str) -> float:
        return abs(float(tools.run("info", run)["bodies"][0]["drag_coefficient"]) / published - 1)

    return measure


def centre_line_error(reference: str) -> Measure:
    def measure(tools: Tools, run: str) -> float:
        report = tools.run("validate", run, "--reference", REFERENCES / reference)
        return float(max(report["rmse"].values()))

    return measure


def schaefer_turek_error(tools: Tools, run: str) -> float:
    """The worst of the three numbers that the benchmark asks for."""
    body = tools.run("info", run)["bodies"][0]
    published = {"drag_max": 3.22739, "lift_max": 0.98657, "strouhal": 0.30184}
    return max(abs(float(body[key]) / value - 1) for key, value in published.items())


def pressure_drop_error(converged: float) -> Measure:
    def measure(tools: Tools, run: str) -> float:
        inlet, outlet = tools.run("info", run)["ports"]
        return abs(float(inlet["pressure"] - outlet["pressure"]) / converged - 1)

    return measure


@dataclass(frozen=True)
class Flow:
    title: str
    case: Path
    error_name: str
    error: Measure
    lattice_velocity: float
    levels: int
    boxes: Sequence[Box]

    def flags(self, with_boxes: bool) -> list[str]:
        return [*settings(f"model.lattice_velocity={self.lattice_velocity}"),
                *box_settings(self.levels, self.boxes if with_boxes else [])]


FLOWS = {
    "sphere": Flow(
        "Sphere, Re = 100", EXAMPLES / "sphere.toml", "drag", drag_error(1.087), 0.1, 4,
        [((5.1, 5.05, 5.05), (7.6, 6.95, 6.95), 3), ((4.6, 4.6, 4.6), (9, 7.4, 7.4), 2),
         ((3.8, 3.8, 3.8), (12, 8.2, 8.2), 1)]),
    "cylinder": Flow(
        "Schäfer-Turek 2D-2", EXAMPLES / "schaefer-turek-2.toml", "peak drag, peak lift and St",
        schaefer_turek_error, 0.02, 3,
        [((0.11, 0.11), (0.45, 0.29), 2), ((0.04, 0.04), (0.9, 0.37), 1)]),
    "cavity": Flow(
        "Square cavity, Re = 1000", EXAMPLES / "cavity.toml", "centre lines",
        centre_line_error("botella1998_2d_re1000.csv"), 0.1, 3,
        [((0, 0.93), (1, 1), 2), ((0.94, 0.6), (1, 1), 2), ((0, 0.8), (1, 1), 1),
         ((0.8, 0), (1, 1), 1), ((0, 0), (1, 0.2), 1), ((0, 0), (0.2, 1), 1)]),
    "cavity3d": Flow(
        "Cubic cavity, Re = 1000", EXAMPLES / "cavity3d.toml", "centre lines",
        centre_line_error("albensoeder2005_3d_re1000.csv"), 0.1, 2,
        [((0, 0.85, 0), (1, 1, 1), 1), ((0.85, 0, 0), (1, 1, 1), 1)]),
    "orifice": Flow(
        "Orifice in a channel, Re = 20", HERE / "orifice.toml", "pressure drop",
        # Richardson's rule on uniform grids of 160 and 240 gives this pressure drop.
        pressure_drop_error(22.9), 0.025, 3,
        [((2.6, 0.2), (3.8, 0.8), 2), ((2.2, 0), (5.5, 1), 1)]),
    "turbulent": Flow(
        "Sphere, Re = 3700", HERE / "sphere-3700.toml", "drag", drag_error(0.394), 0.1, 4,
        [((3.85, 3.28, 3.28), (7.2, 4.72, 4.72), 3), ((3.5, 2.85, 2.85), (9, 5.15, 5.15), 2),
         ((3, 2.25, 2.25), (12, 5.75, 5.75), 1)]),
}
