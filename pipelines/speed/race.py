"""Times knmesh-auto to an answer of a given true error, beside another build."""

import argparse
import json
import os
import statistics
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

from pipelines.error_bars.case import Problem
from pipelines.error_bars.families import Draw
from pipelines.error_bars.judge import run
from pipelines.error_bars.report import Result
from pipelines.knmesh_tools import Tools, markdown_table, read_json
from pipelines.speed.flows import BENCHMARK, FLOWS, Flow, input_files

REFERENCES = Path(__file__).with_name("references.json")
# A reference is asked for these fractions of the error that it judges, until it meets one.
REFERENCE_FRACTIONS = (0.25, 0.5)
# A build whose answer is wrong is asked again for half the tolerance, this many times in all.
ATTEMPTS = 3
THREADS = len(os.sched_getaffinity(0))


def read_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python3 -m pipelines.speed.race", description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of knmesh-auto")
    parser.add_argument("folder", type=Path, help="the folder for the cases and the results")
    parser.add_argument("flows", nargs="*", default=[], metavar="flow",
                        help=f"{', '.join(FLOWS)} (default: all but the last two)")
    parser.add_argument("--baseline", type=Path, help="the folder of another knmesh-auto")
    parser.add_argument("--parts", type=Path, help="the folder of " + " and ".join(
        flow.part for flow in FLOWS.values() if flow.part))
    parser.add_argument("--threads", type=int, default=THREADS, help="default: one per core")
    parser.add_argument("--max-seconds", type=float, default=600, help="per run (default: 600)")
    parser.add_argument("--references", action="store_true",
                        help=f"compute the answers in {REFERENCES.name} instead")
    options = parser.parse_intermixed_args()
    for name in set(options.flows) - set(FLOWS):
        parser.error(f"there is no flow '{name}'; choose from {', '.join(FLOWS)}")
    for folder in (options.programs, options.baseline):
        if folder and not (folder / "knmesh-auto").is_file():
            parser.error(f"there is no knmesh-auto in {folder}")
    return options


@dataclass(frozen=True)
class Build:
    """The programs of one build, and the limits of their runs."""

    tools: Tools
    threads: int
    max_seconds: float

    def solve(self, name: str, problem: Problem, tolerance: float, attempt: int = 0) -> Result:
        self.tools.folder.mkdir(parents=True, exist_ok=True)
        draw = Draw(name, attempt, tolerance, problem)
        return run(self.tools, draw, self.max_seconds, self.threads)


@dataclass(frozen=True)
class Timing:
    """The last attempt of a build. It has the answer if its bar and its error are both true."""

    result: Result
    target: float

    @property
    def has_answer(self) -> bool:
        doubt = self.result.uncertainty / abs(self.result.truth)
        return (self.result.met and self.result.miss() <= 1
                and self.result.error - doubt <= self.target)

    def cells(self) -> list[str]:
        result = self.result
        if result.report is None:
            return ["failed", "", ""]
        return [f"{'' if self.has_answer else '> '}{result.seconds:.1f} s",
                f"{result.deviation:+.2%}", "none" if result.bar is None else f"{result.bar:.2%}"]


def time_to_answer(build: Build, name: str, problem: Problem, target: float) -> Timing:
    """Only the last attempt is timed, as if the user had known which tolerance to ask for."""
    for attempt in range(ATTEMPTS):
        timing = Timing(build.solve(name, problem, target / 2 ** attempt, attempt), target)
        print(timing.result.progress(), file=sys.stderr)
        if timing.has_answer or not timing.result.met:
            break
    return timing


def speed_up(ours: Timing, theirs: Timing) -> Optional[float]:
    """A lower bound if the baseline did not get the answer."""
    if not ours.has_answer or theirs.result.report is None:
        return None
    return theirs.result.seconds / ours.result.seconds


def table(timings: dict[str, list[Timing]]) -> str:
    head = ["Flow", "Target", "Time", "True error", "Bar"]
    rows = [[name, f"{pair[0].target:.0%}", *(cell for timing in pair for cell in timing.cells())]
            for name, pair in timings.items()]
    if any(len(pair) == 1 for pair in timings.values()):
        return markdown_table(head, rows)
    ratios = [speed_up(*pair) for pair in timings.values()]
    for row, ratio, (_, theirs) in zip(rows, ratios, timings.values()):
        row.append("" if ratio is None else f"{'' if theirs.has_answer else '> '}{ratio:.2f}")
    text = markdown_table([*head, "Baseline's time", "True error", "Bar", "Speed-up"], rows)
    if known := [ratio for ratio in ratios if ratio]:
        text += (f"\nThe geometric mean of {len(known)} speed-ups is "
                 f"{statistics.geometric_mean(known):.2f}, and the least is {min(known):.2f}.\n")
    return text


def update_reference(build: Build, name: str, flow: Flow, files: dict[str, bytes]) -> None:
    """Stores the answer of a long run, unless the stored one has a smaller bar."""
    for attempt, fraction in enumerate(REFERENCE_FRACTIONS):
        result = build.solve(name, Problem(name, files, flow.arguments, 1, 0),
                             fraction * flow.target, attempt)
        if result.met:
            break
    if result.report is None or result.bar is None:
        sys.exit(f"{name} has no error bar after {result.seconds:.0f} s. {result.stderr or ''}")
    new = {key: float(f"{result.report['goal'][key]:.6g}") for key in ("value", "error")}
    print(f"{name}: {new['value']} ± {new['error']} in {result.seconds:.0f} s", file=sys.stderr)
    stored = read_json(REFERENCES)
    if name not in stored or new["error"] < stored[name]["error"]:
        REFERENCES.write_text(json.dumps({**stored, name: new}, indent=2, sort_keys=True) + "\n",
                              encoding="utf-8")


def problem_of(name: str, flow: Flow, files: dict[str, bytes]) -> Optional[Problem]:
    """Nothing if the true value is too uncertain to judge an answer by."""
    if flow.known_answer is not None:
        return Problem(name, files, flow.arguments, flow.known_answer, 0)
    reference = read_json(REFERENCES).get(name)
    loosest = REFERENCE_FRACTIONS[-1] * flow.target
    if not reference or reference["error"] > loosest * reference["value"]:
        return None
    return Problem(name, files, flow.arguments, reference["value"], reference["error"])


def main() -> None:
    options = read_options()
    builds = [Build(Tools(programs.resolve(), options.folder / label), options.threads,
                    options.max_seconds)
              for label, programs in (("current", options.programs), ("baseline", options.baseline))
              if programs]
    timings: dict[str, list[Timing]] = {}
    for name in options.flows or BENCHMARK:
        flow = FLOWS[name]
        if (files := input_files(flow, options.parts)) is None:
            print(f"Skipping {name}: give the folder of {flow.part} with --parts.", file=sys.stderr)
        elif options.references:
            if flow.known_answer is None:
                update_reference(builds[0], name, flow, files)
        elif problem := problem_of(name, flow, files):
            timings[name] = [time_to_answer(build, name, problem, flow.target) for build in builds]
        else:
            print(f"Skipping {name}: its true value is not known well enough. Compute it with "
                  "--references and a larger --max-seconds.", file=sys.stderr)
    if timings:
        Tools(options.programs, options.folder).write("time-to-answer.md", table(timings))
    sys.exit(0 if all(pair[0].has_answer for pair in timings.values()) else 1)


if __name__ == "__main__":
    main()
