"""The manual's examples run, and its links lead somewhere.

A fenced block after `<!-- file: NAME -->` is written to that file, and one after `<!-- run -->` is
run by the shell. Each page has a folder of its own.
"""

import os
import re
import subprocess
from pathlib import Path

import pytest

from harness import BUILD, ROOT, SANITIZED, write

PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("studies/*.md")])
EXAMPLE = re.compile(r"^<!-- (?:file: (.+?)|run) -->\s*^```\w*\n(.*?)^```", re.M | re.S)
MARKER = re.compile(r"^ *<!-- (?:file:|run)", re.M)
LINK = re.compile(r"\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)")


def page_name(page: Path) -> str:
    return str(page.relative_to(ROOT))


def prose(page: Path) -> str:
    return re.sub(r"^```.*?^```", "", page.read_text(encoding="utf-8"), flags=re.M | re.S)


def anchors(page: Path) -> set[str]:
    headings = re.findall(r"^#+ (.*)", prose(page), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.fixture
def environment(tmp_path_factory: pytest.TempPathFactory) -> dict[str, str]:
    """The program on the path, and the library where pkg-config finds it, as if installed."""
    modules = tmp_path_factory.mktemp("pkgconfig")
    write(modules / "tailrank.pc", f"""
        Name: tailrank
        Description: the library in the build folder
        Version: 0
        Requires: lapacke openblas
        Cflags: -I{ROOT}/lib/include {"-fsanitize=address,undefined" if SANITIZED else ""}
        Libs: {BUILD}/libtailrank.a -lgsl -lm -fopenmp
        """)
    return {**os.environ, "PATH": f"{BUILD}{os.pathsep}{os.environ['PATH']}",
            "PKG_CONFIG_PATH": str(modules)}


@pytest.mark.parametrize("page", [page for page in PAGES if MARKER.search(page.read_text("utf-8"))],
                         ids=page_name)
def test_examples_run(page: Path, tmp_path: Path, environment: dict[str, str]) -> None:
    text = page.read_text(encoding="utf-8")
    examples = EXAMPLE.findall(text)
    assert len(examples) == len(MARKER.findall(text)), "a marker has no block after it"
    for name, block in examples:
        if name:
            write(tmp_path / name, block)
        else:
            done = subprocess.run(["sh", "-ec", block], cwd=tmp_path, env=environment, text=True,
                                  stdin=subprocess.DEVNULL, capture_output=True)
            assert done.returncode == 0, block + done.stdout + done.stderr


@pytest.mark.parametrize("page", PAGES, ids=page_name)
def test_links_lead_somewhere(page: Path) -> None:
    for path, anchor in LINK.findall(prose(page)):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"
