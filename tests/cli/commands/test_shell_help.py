"""The man page and the bash completion keep up with the program."""

import re
import subprocess
from pathlib import Path

import pytest

from harness import PROGRAM, ROOT, tailrank

PACKAGING = ROOT / "packaging"
KINDS = {folder.name for folder in (ROOT / "templates" / "starters").iterdir()}


def commands(folder: Path) -> set[str]:
    return set(re.findall(r"^  ([a-z]+) ", tailrank(folder, "--help").stdout, re.MULTILINE))


def complete(folder: Path, *words: str) -> set[str]:
    script = ('source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _tailrank; '
              'printf "%s\\n" "${COMPREPLY[@]}"')
    done = subprocess.run(["bash", "-c", script, PACKAGING / "completion.bash", PROGRAM, *words],
                          cwd=folder, text=True, capture_output=True, check=True)
    return set(done.stdout.splitlines()) - {""}


def test_the_man_page_names_every_command_option_and_starter(tmp_path: Path) -> None:
    page = (PACKAGING / "tailrank.1").read_text().replace("\\-", "-")
    in_bold = {word for line in page.splitlines() if line.startswith(".B") for word in line.split()}
    options = set(re.findall(r"--[a-z-]+", tailrank(tmp_path, "--help").stdout))
    assert commands(tmp_path) | options | KINDS <= in_bold


def test_every_command_and_starter_is_completed(tmp_path: Path) -> None:
    assert complete(tmp_path, "") == commands(tmp_path) | {"--help", "--version"}
    assert complete(tmp_path, "init", "") == KINDS


@pytest.mark.parametrize("words, expected", [
    (["run", ""], {"my study.yaml", "folder"}),
    (["run", "-j", "2", "m"], {"my study.yaml"}),
    (["run", "-j", ""], set()),
    (["run", "my study.yaml", "-o", ""], {"folder"}),
    (["eval", "my study.yaml", ""], {"points.csv", "folder"}),
    (["run", "--s"], {"--seed", "--set"}),
    (["runs", "--s"], set())])
def test_completion_offers_what_fits(words: list[str], expected: set[str], tmp_path: Path) -> None:
    for name in ("my study.yaml", "points.csv", "notes.txt"):
        (tmp_path / name).touch()
    (tmp_path / "folder").mkdir()
    assert complete(tmp_path, *words) == expected
