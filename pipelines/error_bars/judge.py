"""Runs knmesh-auto on random flows with known answers, and fails if its error bars are not true."""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import asdict
from pathlib import Path
from typing import Optional

from pipelines.error_bars.families import FAMILIES, GROUPS, Draw, draws
from pipelines.error_bars.report import Result, Summary, failures, plot, table
from pipelines.knmesh_tools import Report, Tools

# The exit code that timeout(1) gives.
TIMED_OUT = 124


def read_options() -> argparse.Namespace:
    names = [*GROUPS, *FAMILIES]
    parser = argparse.ArgumentParser(prog="python3 -m pipelines.error_bars.judge",
                                     description=__doc__)
    parser.add_argument("programs", type=Path, help="the folder of knmesh-auto")
    parser.add_argument("folder", type=Path, help="the folder for the cases and the results")
    parser.add_argument("families", nargs="*", default=[], metavar="family",
                        help=f"{', '.join(names)} (default: all)")
    parser.add_argument("--seed", type=int, default=1, help="default: 1")
    parser.add_argument("--draws", type=int, default=200, help="in all (default: 200)")
    parser.add_argument("--jobs", type=int, default=len(os.sched_getaffinity(0)),
                        help="runs at a time, each on one thread (default: one per core)")
    parser.add_argument("--max-seconds", type=float, default=120, help="per run (default: 120)")
    parser.add_argument("--tolerance", type=float, help="default: drawn from 0.005 to 0.1")
    options = parser.parse_intermixed_args()
    for name in set(options.families) - set(names):
        parser.error(f"there is no family '{name}'; choose from {', '.join(names)}")
    for name in ("draws", "jobs", "max_seconds", "tolerance"):
        if (value := getattr(options, name)) is not None and not value > 0:
            parser.error(f"--{name.replace('_', '-')} must be positive")
    if not (options.programs / "knmesh-auto").is_file():
        parser.error(f"there is no knmesh-auto in {options.programs}")
    return options


def parse_report(text: str) -> Optional[Report]:
    try:
        report: Report = json.loads(text)
    except json.JSONDecodeError:
        return None
    return report if "goal" in report else None


def run(tools: Tools, draw: Draw, max_seconds: float, threads: int = 1) -> Result:
    """Leaves the draw's input and its command in a folder, so that it can be repeated by hand."""
    problem, folder = draw.problem, tools.folder / f"{draw.family}-{draw.index}"
    # knmesh-auto would continue an earlier result.
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir()
    for name, contents in problem.files.items():
        (folder / name).write_bytes(contents)
    command = [str(tools.programs / "knmesh-auto"), *problem.arguments, "-o", "result.h5", "--json",
               "--quiet", "--tolerance", str(draw.tolerance), "--max-seconds", f"{max_seconds:g}",
               "--threads", str(threads)]
    (folder / "command.sh").write_text(
        f"# {problem.description}: {problem.truth:.8g} ± {problem.uncertainty:.2g}\n"
        f"{shlex.join(command)}\n", encoding="utf-8")
    start = time.monotonic()
    try:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, capture_output=True,
                              encoding="utf-8", timeout=2 * max_seconds + 60, check=False)
    except subprocess.TimeoutExpired:
        done = subprocess.CompletedProcess(command, TIMED_OUT, "", "stopped far past its limit")
    seconds = time.monotonic() - start
    (folder / "result.h5").unlink(missing_ok=True)
    shutil.rmtree(folder / "result.h5.rungs", ignore_errors=True)
    report = parse_report(done.stdout) if done.returncode in (0, 1) else None
    return Result(draw.family, draw.index, problem.description, draw.tolerance, problem.truth,
                  problem.uncertainty, done.returncode, round(seconds, 3), report,
                  None if report else done.stderr)


def run_all(tools: Tools, chosen: list[Draw], jobs: int, max_seconds: float) -> list[Result]:
    pool = ThreadPoolExecutor(jobs)
    try:
        runs = [pool.submit(run, tools, draw, max_seconds) for draw in chosen]
        with open(tools.folder / "draws.jsonl", "w", encoding="utf-8") as log:
            for count, ended in enumerate(as_completed(runs), 1):
                print(json.dumps(asdict(ended.result())), file=log, flush=True)
                print(f"[{count}/{len(runs)}] {ended.result().progress()}", file=sys.stderr)
    finally:
        # After an interrupt, the draws that are waiting must not start.
        pool.shutdown(cancel_futures=True)
    return [ended.result() for ended in runs]


def main() -> None:
    options = read_options()
    tools = Tools(options.programs.resolve(), options.folder)
    tools.folder.mkdir(parents=True, exist_ok=True)
    chosen = draws(options.seed, options.families, options.draws, options.tolerance)
    results = run_all(tools, chosen, options.jobs, options.max_seconds)
    plot(results, tools.folder / "error-bars.png")
    missed = failures(results)
    tools.write("error-bars.md", "\n".join([
        table(results), *(f"- Failed: {text}." for text in missed), *([""] if missed else []),
        f"{Summary(results).sentence()}\n"]))
    sys.exit(1 if missed else 0)


if __name__ == "__main__":
    main()
