"""Small studies around a command, for the tests of wrapping, storing and failing."""

import os
import subprocess
import time
from collections.abc import Callable
from itertools import accumulate
from pathlib import Path
from typing import Any

import yaml

from harness import PROGRAM, Row, parse_csv, tailrank

Done = subprocess.CompletedProcess[str]

# Starts a command that counts its calls beside the study.
COUNTED = "echo {{x:%.17g}} >> {{study}}/calls.log; "
# A command for most_at_once.
OVERLAP = "echo 1 >>{{study}}/load.log; sleep 0.3; echo -1 >>{{study}}/load.log; echo {{x}}"


def write_study(folder: Path, command: str, outputs: Any = None, rest: Any = None,
                **model: Any) -> None:
    """A study of one input, x."""
    study = {"inputs": {"x": {"distribution": "normal", "mean": 5, "std": 1}},
             "model": {"command": command, **model}, "outputs": outputs or {"y": {}},
             **(rest or {})}
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "study.yaml").write_text(yaml.safe_dump(study, sort_keys=False), encoding="utf-8")


def eval_arguments(folder: Path, points: Any) -> list[str]:
    (folder / "points.csv").write_text("x\n" + "".join(f"{x}\n" for x in points))
    return ["eval", "study.yaml", "points.csv", "-o", "out", "-j", "2"]


def evaluate(folder: Path, points: Any = (1,), *arguments: str, status: int = 0,
             env: dict[str, str] | None = None) -> Done:
    """Runs the model at some values of x, and stores the runs in `folder`/out."""
    return tailrank(folder, *eval_arguments(folder, points), *arguments, status=status, env=env)


def launch(folder: Path, *arguments: str,
           env: dict[str, str] | None = None) -> "subprocess.Popen[str]":
    return subprocess.Popen([str(PROGRAM), *arguments], cwd=folder, text=True,
                            stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                            stderr=subprocess.PIPE, env={**os.environ, **(env or {})})


def values(done: Done, name: str = "y") -> list[float | None]:
    return [float(row[name]) if row[name] else None for row in parse_csv(done.stdout)]


def calls(folder: Path, name: str = "calls.log") -> list[str]:
    log = folder / name
    return log.read_text().split() if log.exists() else []


def most_at_once(folder: Path) -> int:
    return max(accumulate(map(int, calls(folder, "load.log"))))


def stored(folder: Path) -> list[Row]:
    return parse_csv(tailrank(folder, "runs", "out").stdout)


def kept_folders(folder: Path) -> list[Path]:
    return sorted((folder / "out" / "runs").glob("run-*"))


def wait_until(condition: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.005)


def is_alive(pid: str) -> bool:
    try:
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except OSError:
        return False
