"""Runs one flow of `make turbulence`, and writes its rows of the table to FLOW.md.

usage: flows PROGRAMS OUTPUT_FOLDER FLOW [PRASAD_FOLDER]

A stage whose file is there is skipped, and one with a checkpoint resumes from it.
"""

import math
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Callable, Optional

from pipelines.knmesh_tools import (EXAMPLES, REFERENCES, Report, Tools, markdown_row, read_columns,
                                    read_json, settings)
from pipelines.turbulence.estimates import Estimate, shedding_frequency, wake_length

CASES = EXAMPLES / "turbulence"
MISSED = "MISSED"
# The wakes are averaged from this time on, in blocks whose scatter gives the standard error.
WAKE_START = 15
WAKE_BLOCKS = 4
WAKE_BLOCK_TIME = 30


@dataclass(frozen=True)
class Flow:
    """The stages of one flow. A file is named by what follows the flow's name, such as "map.h5"."""

    tools: Tools
    name: str
    prasad: Optional[Path]

    @property
    def case(self) -> Path:
        return CASES / f"{self.name}.toml"

    def file(self, ending: str) -> Path:
        return self.tools.folder / f"{self.name}.{ending}"

    def make(self, ending: str, tool: str, *arguments: object) -> str:
        """Gives the file's name, by which the next tool finds it in the folder."""
        name = self.file(ending).name
        print(self.tools.output(tool, *arguments, "-o", name), end="", file=sys.stderr)
        return name

    def stage(self, ending: str, tool: str, *arguments: object) -> str:
        if self.file(ending).exists():
            return self.file(ending).name
        return self.make(ending, tool, *arguments)

    def extend(self, time: int, tool: str, *arguments: object) -> str:
        """Takes the flow's last run on to this time."""
        return self.make("h5", tool, *arguments, "--resume", *settings(f"time.end={time}"))

    def remesh(self, prefix: str, run: str, *map_flags: object) -> str:
        sensors = self.stage(f"{prefix}sensors.h5", "sense", run)
        return self.stage(f"{prefix}map.h5", "map", sensors, *map_flags)

    def info(self) -> Report:
        return self.tools.run("info", f"{self.name}.h5")

    def validate(self, ending: str, *flags: object) -> Report:
        text = self.tools.output("validate", f"{self.name}.h5", *flags, "--json")
        self.file(ending).write_text(text, encoding="utf-8")
        return read_json(self.file(ending))


def reference_row(title: str, quantity: str, found: Estimate, reference: str, percent: int) -> str:
    """The reference is text, so that it keeps the digits that were published."""
    error = 100 * (found.value / float(reference) - 1)
    return markdown_row([title, quantity, f"{found.value:.4g} ± {found.error:.1g}", reference,
                         f"{error:+.1f}%",
                         f"{percent}%: {'met' if abs(error) <= percent else MISSED}"])


def error_row(title: str, quantity: str, value: float, error: Optional[float],
              most: Optional[float]) -> str:
    return markdown_row([title, quantity,
                         f"{value:.2g}" + ("" if error is None else f" ± {error:.1g}"), "", "",
                         "" if most is None else f"{most}: {'met' if value <= most else MISSED}"])


def taylor_green(flow: Flow) -> str:
    energies = {}
    for time in [4, 6, 7, 8, 9, 10, 11, 12, 14, 16]:
        table = flow.file(f"{time}.csv")
        if not table.exists():
            run = flow.extend(time, "coarse", flow.case)
            flow.make(f"{time}.csv", "export", run, "--average", "x,y,z")
        energies[time] = sum(
            rms[0]**2 for rms in read_columns(table, "rms_ux", "rms_uy", "rms_uz")) / 2
    flow.file("csv").write_text(
        "".join(f"{time},{energy:g}\n" for time, energy in energies.items()), encoding="utf-8")
    times, dns = read_columns(REFERENCES / "taylor_green_re1600.csv", "t", "energy")
    error = max(abs(energy - dns[times.index(time)]) for time, energy in energies.items())
    return error_row("Taylor-Green, Re = 1600", "Largest error in the energy", error, None, 0.002)


def friction(flow: Flow) -> Estimate:
    """In these cases' units, it is twice the body force that drives the flow."""
    info = flow.info()
    return Estimate(2 * math.hypot(*info["force"]), 2 * info["force_error"])


def resolved_channel(flow: Flow) -> str:
    coarse = flow.stage("coarse.h5", "coarse", flow.case)
    run = flow.stage("h5", "refined", flow.remesh("", coarse), "--from", coarse,
                     *settings("time.end=180", "time.average_from=30"))
    flow.make("csv", "export", run, "--average", "x,z")
    return reference_row("Channel, Re_τ = 180", "Skin friction", friction(flow), "0.00814", 5)


def modelled_channel(flow: Flow) -> str:
    flow.make("csv", "export", flow.stage("h5", "coarse", flow.case), "--average", "x,z")
    return reference_row("Channel, Re_τ = 2000", "Skin friction", friction(flow), "0.00421", 6)


def slanted_channel(flow: Flow) -> str:
    flow.stage("h5", "coarse", flow.case)
    return reference_row("The same at a slant", "Skin friction", friction(flow), "0.00421", 10)


def pipe(flow: Flow) -> str:
    flow.stage("h5", "coarse", flow.case)
    return reference_row("Pipe, Re = 100,000", "Friction factor", friction(flow), "0.0180", 10)


def run_wake(flow: Flow, *export_flags: str) -> list[Path]:
    """Refines twice, each time from the flow on the mesh before. Gives a table for each block."""
    coarse = flow.stage("coarse.h5", "coarse", flow.case)
    first = flow.stage("first.h5", "refined", flow.remesh("first.", coarse), "--from", coarse,
                       *settings("time.end=30"))
    mesh = flow.remesh("", first, "--levels", 5, "--budget", 900000)
    blocks = range(1, WAKE_BLOCKS + 1)
    for block in blocks:
        if not flow.file(f"{block}.csv").exists():
            run = flow.extend(WAKE_START + block * WAKE_BLOCK_TIME, "refined", mesh,
                              "--from", first, *settings(f"time.average_from={WAKE_START}"))
            flow.make(f"{block}.csv", "export", run, *export_flags)
    return [flow.file(f"{block}.csv") for block in blocks]


def drag(flow: Flow) -> Estimate:
    body = flow.info()["bodies"][0]
    return Estimate(body["drag_coefficient"], body["drag_standard_error"])


def square_cylinder(flow: Flow) -> str:
    title = "Square cylinder, Re = 22,000"
    times, lifts = read_columns(run_wake(flow, "--show", "forces")[-1], "time", "lift_coefficient")
    strouhal = shedding_frequency(times, lifts, WAKE_START)
    return (reference_row(title, "Drag coefficient", drag(flow), "2.18", 7)
            + reference_row(title, "Strouhal number", strouhal, "0.132", 4))


def sphere(flow: Flow) -> str:
    title = "Sphere, Re = 3700"
    lines = [read_columns(table, "x", "ux")
             for table in run_wake(flow, "--show", "lines", "--statistics")]
    length = wake_length(lines[-1][0], [ux for _, ux in lines], rear=5.5)
    return (reference_row(title, "Drag coefficient", drag(flow), "0.394", 5)
            + reference_row(title, "Wake length", length, "2.2", 10))


def run_in_halves(flow: Flow, half: int, end: int, tool: str, *arguments: object) -> None:
    """Also keeps the run as it was half-way through its averaging."""
    flow.stage("half.h5", tool, *arguments, *settings(f"time.end={half}"))
    if not flow.file("h5").exists():
        shutil.copyfile(flow.file("half.h5"), flow.file("h5"))
    flow.extend(end, tool, *arguments)


def cavity_rows(flow: Flow, reynolds: int, most: Optional[float]) -> str:
    title = f"Cubic cavity, Re = {reynolds}"
    if flow.prasad is None:
        return markdown_row([title, "Give PRASAD_FOLDER to compare it", "", "", "", ""])
    # The mean of the first half differs from that of the whole by about the whole's standard error.
    errors = flow.validate("error.json", "--against", f"{flow.name}.half.h5")["rmse"]
    reference = flow.prasad / f"prasad1989_3d_re{reynolds}_mean.csv"
    values = flow.validate("json", "--reference", reference, "-o", f"{flow.name}.png")["rmse"]
    return "".join(error_row(title, f"RMSE of the mean {line}", values[line], errors[line], most)
                   for line in ["ux(y)", "uy(x)"])


def refined_cavity(flow: Flow) -> str:
    coarse = flow.stage("coarse.h5", "coarse", CASES / "cubic-cavity.toml")
    mesh = flow.remesh("", coarse, "--base", 32, "--levels", 3, "--budget", 300000,
                       "--wall-buffer", 0)
    run_in_halves(flow, 70, 120, "refined", mesh, "--from", coarse,
                  *settings("time.average_from=20"))
    return cavity_rows(flow, 3200, 0.04)


def uniform_cavity(flow: Flow) -> str:
    run_in_halves(flow, 200, 300, "coarse", CASES / "cubic-cavity.toml", "--reynolds", 10000,
                  *settings("domain.resolution=64"))
    return cavity_rows(flow, 10000, None)


FLOWS: dict[str, Callable[[Flow], str]] = {
    "taylor-green": taylor_green,
    "channel-180": resolved_channel,
    "channel-2000": modelled_channel,
    "slanted-channel": slanted_channel,
    "pipe": pipe,
    "square-cylinder": square_cylinder,
    "sphere-3700": sphere,
    "cavity-3200": refined_cavity,
    "cavity-10000": uniform_cavity,
}


def main(programs: str, folder: str, name: str, prasad: str = "") -> None:
    if prasad and not Path(prasad).is_dir():
        sys.exit(f"PRASAD_FOLDER: there is no folder '{prasad}'")
    tools = Tools(Path(programs).resolve(), Path(folder))
    tools.folder.mkdir(parents=True, exist_ok=True)
    flow = Flow(tools, name, Path(prasad).resolve() if prasad else None)
    tools.write(f"{name}.md", FLOWS[name](flow))


if __name__ == "__main__":
    if len(sys.argv) not in (4, 5) or sys.argv[3] not in FLOWS:
        sys.exit(__doc__)
    main(*sys.argv[1:])
