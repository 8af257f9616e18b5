"""Calls the knmesh tools, reads their JSON and CSV, and writes tables of what they find."""

import csv
import json
import os
import shlex
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Iterable, Sequence

Report = dict[str, Any]

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
REFERENCES = EXAMPLES / "reference"


@dataclass(frozen=True)
class Tools:
    """The folder of the programs, the one that they run in, and an MPI launcher if any."""

    programs: Path
    folder: Path
    launcher: Sequence[str] = ()

    def output(self, tool: str, *arguments: object) -> str:
        """Gives what a tool prints. Its exit code 1, a missed tolerance, is no failure."""
        command = [*self.launcher, str(self.programs / f"knmesh-{tool}"), *map(str, arguments)]
        done = subprocess.run(command, cwd=self.folder, stdin=subprocess.DEVNULL,
                              stdout=subprocess.PIPE, encoding="utf-8", check=False)
        # A launcher that cannot start the tool also exits with 1, but prints no result.
        if done.returncode != 0 and not (done.returncode == 1 and done.stdout):
            sys.exit(f"this command failed: {shlex.join(command)}")
        return done.stdout

    def run(self, tool: str, *arguments: object) -> Report:
        """Runs a tool quietly, and gives its JSON."""
        report: Report = json.loads(self.output(tool, *arguments, "--json", "--quiet"))
        return report

    def write(self, name: str, text: str) -> None:
        """Writes a result to the folder, and prints it."""
        (self.folder / name).write_text(text, encoding="utf-8")
        print(text, end="", flush=True)


def read_arguments(known: Sequence[str]) -> tuple[Tools, list[str]]:
    """Reads PROGRAMS OUTPUT_FOLDER [FLOW...]. Without a flow, all are chosen."""
    if len(sys.argv) < 3 or not set(sys.argv[3:]) <= set(known):
        sys.exit(f"usage: {sys.argv[0]} PROGRAMS OUTPUT_FOLDER [{' | '.join(known)}]...")
    tools = Tools(Path(sys.argv[1]).resolve(), Path(sys.argv[2]))
    tools.folder.mkdir(parents=True, exist_ok=True)
    return tools, sys.argv[3:] or list(known)


def settings(*changes: str) -> list[str]:
    """The flags that make these changes to a case."""
    return [word for change in changes for word in ("--set", change)]


def openfoam_environment(case: Path) -> dict[str, str]:
    """The environment for a program of OpenFOAM that runs in this folder."""
    # Debian's package leaves this unset.
    project = os.environ.get("WM_PROJECT_DIR") or "/usr/share/openfoam"
    return {**os.environ, "WM_PROJECT_DIR": project, "PWD": str(case.resolve())}


def read_json(path: Path) -> Report:
    report: Report = json.loads(path.read_text(encoding="utf-8"))
    return report


def read_columns(path: Path, *names: str) -> list[list[float]]:
    """These columns of a CSV file. A line that begins with # is a comment."""
    with open(path, encoding="utf-8") as file:
        rows = list(csv.DictReader(line for line in file if not line.startswith("#")))
    return [[float(row[name]) for row in rows] for name in names]


def markdown_row(cells: Iterable[object]) -> str:
    return "|" + "".join(" |" if cell == "" else f" {cell} |" for cell in cells) + "\n"


def markdown_table(head: Sequence[str], rows: Iterable[Iterable[object]] = ()) -> str:
    return markdown_row(head) + "|---" * len(head) + "|\n" + "".join(map(markdown_row, rows))
