"""The four study files, and the script behind `make study`."""

import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import yaml

from harness import PROGRAM, ROOT, parse_csv, table, tailrank, write

STUDIES = ROOT / "studies"


def make_study(folder: Path, *studies: str,
               script: Path = STUDIES / "run.sh") -> subprocess.CompletedProcess[str]:
    return subprocess.run([script, PROGRAM, *studies], cwd=folder, text=True, capture_output=True)


def write_small_study(folder: Path, published_beta: float) -> None:
    """Its reliability index is 3."""
    write(folder / "published.csv", f"""
        table,event,threshold,model,method,column,value,tolerance
        reliability,y,3,original,form,beta,{published_beta},0.04
        """)
    write(folder / "study.yaml", """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model: {formula: x}
        surrogates: {}
        thresholds: [{output: y, above: 3}]
        reliability: {on_model: {method: form}}
        published: published.csv
        """)


@pytest.mark.parametrize("name", ["beam", "truss", "heat", "frame"])
def test_a_design_starts_at_the_medians_of_the_reference(name: str, tmp_path: Path) -> None:
    study = STUDIES / name / "study.yaml"
    write(tmp_path / "first.csv", tailrank(tmp_path, "sample", study, "-n", 1).stdout)
    ours = parse_csv(tailrank(tmp_path, "eval", study, "first.csv").stdout)[0]
    theirs = parse_csv((STUDIES / name / "reference-points.csv").read_text())[0]
    assert list(ours) == list(theirs)
    assert list(map(float, ours.values())) == pytest.approx(list(map(float, theirs.values())),
                                                            rel=3e-5)


def test_the_beam_reproduces_the_paper_at_full_size(tmp_path: Path) -> None:
    done = make_study(tmp_path, "beam")
    assert done.returncode == 0, done.stdout + done.stderr
    compared = table(tmp_path / "output" / "beam", "comparison")
    published = parse_csv((STUDIES / "beam" / "published.csv").read_text())
    assert [row["status"] for row in compared] == [
        "within" if row["tolerance"] or row["max_ratio"] else "shown" for row in published]


@pytest.mark.parametrize("name", ["truss", "heat", "frame"])
def test_a_study_draws_its_own_figures(name: str, tmp_path: Path) -> None:
    folder = shutil.copytree(STUDIES / name, tmp_path / "studies" / name)
    (tmp_path / "build").symlink_to(ROOT / "build")
    study = yaml.safe_load((folder / "study.yaml").read_text(encoding="utf-8"))
    for costly in ("validation", "thresholds", "reliability", "published"):
        del study[costly]
    study.update(design={"sizes": [60]}, surrogates={"lra": {"rank": 1, "degree": 1}})
    write(folder / "study.yaml", yaml.safe_dump(study, sort_keys=False))
    tailrank(folder, "run", "study.yaml", "-o", "out")
    for figure in study["figures"]:
        picture = ElementTree.parse(folder / "out/plots" / figure["script"].replace(".gp", ".svg"))
        assert len(picture.findall(".//{*}path")) > 20


@pytest.mark.parametrize("path", ["Bob's study", "Bob's study/study.yaml"])
def test_a_study_is_found_by_its_path(path: str, tmp_path: Path) -> None:
    write_small_study(tmp_path / "Bob's study", 3)
    assert make_study(tmp_path, path).returncode == 0
    assert len(list(tmp_path.glob("output/*/report.html"))) == 1


def test_an_unknown_study_lists_the_names(tmp_path: Path) -> None:
    done = make_study(tmp_path, "bridge")
    assert done.returncode == 2 and "beam frame heat truss" in done.stderr


def test_a_miss_fails_the_run_after_the_other_studies(tmp_path: Path) -> None:
    for name in ("run.sh", "comparison.awk"):
        shutil.copy(STUDIES / name, tmp_path)
    write_small_study(tmp_path / "far", 2.5)
    write_small_study(tmp_path / "near", 3.03)
    done = make_study(tmp_path, "far", "near", script=tmp_path / "run.sh")
    far, near = (line.split() for line in done.stdout.splitlines()[-2:])
    assert done.returncode == 4
    assert (far[:2], far[-4:]) == (["far", "20.0%"], ["0", "of", "1", "MISSED"])
    assert (near[:2], near[-3:]) == (["near", "1.0%"], ["1", "of", "1"])
