"""Runs the built program as a user would."""

import csv
import io
import os
import subprocess
import textwrap
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / os.environ.get("TAILRANK_BUILD", "build")
PROGRAM = BUILD / "tailrank"
SANITIZED = os.environ.get("TAILRANK_SANITIZED") == "1"

Row = dict[str, str]


def tailrank(folder: Path, *arguments: object, status: int | None = 0,
             env: dict[str, str] | None = None) -> subprocess.CompletedProcess[str]:
    """Runs a command in `folder`, and checks its exit status unless that is None."""
    done = subprocess.run([str(PROGRAM), *map(str, arguments)], cwd=folder, text=True,
                          errors="replace", capture_output=True, stdin=subprocess.DEVNULL,
                          env={**os.environ, **(env or {})}, timeout=600)
    assert status is None or done.returncode == status, done.stdout + done.stderr
    return done


def write(path: Path, text: str) -> Path:
    """Writes indented text; a script becomes executable."""
    text = textwrap.dedent(text).lstrip("\n")
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")
    if text.startswith("#!"):
        path.chmod(0o755)
    return path


def run_study(folder: Path, text: str, *arguments: object,
              status: int | None = 0) -> subprocess.CompletedProcess[str]:
    """Writes study.yaml, and runs it into `folder`/out."""
    write(folder / "study.yaml", text)
    return tailrank(folder, "run", "study.yaml", "-o", "out", *arguments, status=status)


def parse_csv(text: str) -> list[Row]:
    return list(csv.DictReader(io.StringIO(text)))


def table(results: Path, name: str, **wanted: object) -> list[Row]:
    """The rows of a result table that have the wanted cells."""
    rows = parse_csv((results / "tables" / f"{name}.csv").read_text(encoding="utf-8"))
    return [row for row in rows if all(row[key] == str(cell) for key, cell in wanted.items())]
