"""A study's results beside published values."""

import subprocess
from pathlib import Path

import pytest

from harness import run_study, table, write

# The response is normal with mean 3 and standard deviation 1, so beta is 3 and 2.
STUDY = """
inputs:
  R: {distribution: normal, mean: 5, std: 0.8}
  S: {distribution: normal, mean: 2, std: 0.6}
model: {formula: R - S}
design: {sizes: [10]}
surrogates: {pce: {degree: 1}}
thresholds: [{output: y, below: [0, 1]}]
reliability: {on_model: {method: form}, on_surrogates: {method: mc, samples: 1e5}}
published: theirs.csv
"""
HEADER = "table,event,threshold,model,n,method,column,value,tolerance,max_ratio,sigmas,source\n"


def compare(folder: Path, rows: str, status: int) -> subprocess.CompletedProcess[str]:
    write(folder / "theirs.csv", HEADER + rows)
    return run_study(folder, STUDY, status=status)


def test_values_within_their_bounds_agree(tmp_path: Path) -> None:
    done = compare(tmp_path, "reliability,y,0,original,,form,beta,3.1,0.04,,,paper\n"
                             "reliability,y,1,pce,10,,pf,0.02275,,,4,exact\n"
                             "surrogates,y,,pce,10,,err_design,1e-3,,2.5,,paper\n"
                             "surrogates,y,,lra,10,,rank,1,,,,paper\n", 0)
    rows = table(tmp_path / "out", "comparison")
    assert [row["status"] for row in rows] == ["within", "within", "within", "shown"]
    assert float(rows[0]["difference"]) == pytest.approx(3 / 3.1 - 1, rel=1e-3)
    assert "Within their bounds: all 3" in done.stdout.splitlines()[-1]
    reading = " ".join((tmp_path / "out/tables/reliability.md").read_text().split())
    assert "| paper | 3.10 |" in reading and "| ours vs paper | -3.2% |" in reading


def test_a_value_outside_its_bound_or_not_produced_is_a_miss(tmp_path: Path) -> None:
    done = compare(tmp_path, "reliability,y,0,original,,form,beta,3.2,0.04,,,\n"
                             "reliability,y,1,original,,form,beta,0.7,,2.5,,\n"
                             "reliability,y,1,pce,10,mc,pf,0.03,,,4,\n"
                             "reliability,y,7,original,,form,beta,3,0.04,,,\n", 4)
    rows = table(tmp_path / "out", "comparison")
    assert [row["status"] for row in rows] == ["outside", "outside", "outside", "missing"]
    assert "Outside their bounds: 4 of 4" in done.stdout.splitlines()[-1]


def test_a_value_nearer_to_the_reference_than_theirs_passes_and_says_so(tmp_path: Path) -> None:
    theirs = "reliability,y,0,original,,form,beta,3.4,0.04,,,paper\n"
    done = compare(tmp_path, theirs + "reliability,y,0,original,,,pf,1e-3,,,,reference\n", 0)
    assert table(tmp_path / "out", "comparison")[0]["status"] == "nearer"
    assert "nearer to the reference than theirs: the other 1" in done.stdout
    # Now the reference index is 3.29, and theirs is the nearer one.
    compare(tmp_path, theirs + "reliability,y,0,original,,,pf,5e-4,,,,reference\n", 4)
    assert table(tmp_path / "out", "comparison")[0]["status"] == "outside"


def test_every_fault_is_named_by_line_before_any_run(tmp_path: Path) -> None:
    faults = {
        "moments,y,,pce,10,,mean,3,,,,": "moments",
        "reliability,z,0,pce,10,,pf,0.1,,,,": "'z'",
        "reliability,y,0,kriging,10,,pf,0.1,,,,": "kriging",
        "reliability,y,0,pce,10,,status,1,,,,": "status",
        "reliability,y,0,pce,10,,pf,small,,,,": "small",
        "reliability,y,0,pce,10,,pf,,,,,": "value",
        "reliability,y,,pce,10,,pf,0.1,,,,": "threshold",
        "reliability,y,0,pce,,,pf,0.1,,,,": "size",
        "reliability,y,0,pce,10,,pf,0.1,-1,,,": "tolerance",
        "reliability,y,0,pce,10,,beta,3,,,4,": "sigmas",
    }
    done = compare(tmp_path, "\n".join(faults) + "\n", 2)
    for line, cause in enumerate(faults.values(), start=2):
        assert any(f"theirs.csv:{line}:" in message and cause in message
                   for message in done.stderr.splitlines()), done.stderr
    assert not (tmp_path / "out/tables").exists()
