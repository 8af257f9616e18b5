"""Calls the knmesh tools, and writes tables of what they find."""

import json
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Sequence

Report = dict[str, Any]

HERE = Path(__file__).resolve().parent
EXAMPLES = HERE.parent.parent / "examples"


@dataclass(frozen=True)
class Tools:
    """The folder of the programs, and the one that they run in."""

    programs: Path
    folder: Path

    def run(self, tool: str, *arguments: object) -> Report:
        """Gives a tool's JSON. A missed tolerance is no failure."""
        command = [str(self.programs / f"knmesh-{tool}"), *map(str, arguments), "--json", "--quiet"]
        done = subprocess.run(command, cwd=self.folder, stdout=subprocess.PIPE, check=False)
        if done.returncode > 1:
            sys.exit(f"this command failed: {' '.join(command)}")
        report: Report = json.loads(done.stdout)
        return report

    def write_table(self, name: str, rows: Sequence[Sequence[object]]) -> None:
        """Writes and prints a Markdown table, whose head is the first row."""
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in rows]
        lines.insert(1, "|---" * len(rows[0]) + "|")
        text = "\n".join(lines) + "\n"
        (self.folder / name).write_text(text, encoding="utf-8")
        print(text)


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
