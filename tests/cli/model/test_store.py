"""What is stored is not run again, and is never passed off as something else."""

import random
import re
import shutil
import sqlite3
import time
from contextlib import closing
from pathlib import Path

import pytest

from harness import ROOT, table, tailrank, write
from solvers import (COUNTED, calls, evaluate, kept_folders, launch, stored, values, wait_until,
                     write_study)

TWO_VALUES = COUNTED + "echo a = {{x}}; echo b = -{{x}}"
A, B = {"match": r"a = (\S+)"}, {"match": r"b = (\S+)"}
ANALYSIS = {"surrogates": {"pce": {"degree": 1}}, "thresholds": [{"output": "y", "above": [7]}],
            "reliability": {"on_surrogates": {"method": "mc", "samples": 10000}}}


def test_a_larger_design_repeats_nothing(tmp_path: Path) -> None:
    for size in (8, 8, 12):
        write_study(tmp_path, COUNTED + "echo {{x}}", None,
                    {"design": {"sizes": [size]}, **ANALYSIS})
        tailrank(tmp_path, "run", "study.yaml", "-o", "out")
        assert len(calls(tmp_path)) == size
    assert [(row["status"], row["purpose"]) for row in stored(tmp_path)] == 12 * [("ok", "design")]


def write_model(folder: Path, **model: object) -> None:
    write_study(folder, COUNTED + "./solver && sh {{study}}/post", None, None,
                templates={"deck": "deck.tpl"}, files=["data"], **model)
    if not (folder / "solver").exists():
        write(folder / "solver", "#!/bin/sh\n")
        write(folder / "post", "head -1 deck\n")
        write(folder / "deck.tpl", "{{x}}\n")
        write(folder / "data" / "mesh", "1\n")


def edit(path: Path) -> None:
    path.write_text(path.read_text() + "# edited\n")


@pytest.mark.parametrize("name", ["solver", "post", "deck.tpl", "data/mesh"])
def test_a_changed_model_keeps_but_ignores_its_runs(tmp_path: Path, name: str) -> None:
    write_model(tmp_path)
    evaluate(tmp_path, [1, 2])
    original = (tmp_path / name).read_text()
    edit(tmp_path / name)
    assert "2 earlier runs are kept, but not used" in evaluate(tmp_path).stderr
    assert [row["current"] for row in stored(tmp_path)] == ["no", "no", "yes"]
    (tmp_path / name).write_text(original)
    evaluate(tmp_path, [1, 2])
    assert len(calls(tmp_path)) == 3


def test_a_moved_study_finds_its_runs(tmp_path: Path) -> None:
    write_model(tmp_path / "here")
    evaluate(tmp_path / "here")
    moved = shutil.copytree(tmp_path / "here", tmp_path / "over there", copy_function=shutil.copy)
    assert evaluate(moved).stderr == "" and len(calls(moved)) == 1


def test_a_version_replaces_the_fingerprint(tmp_path: Path) -> None:
    write_model(tmp_path)
    evaluate(tmp_path)
    write_model(tmp_path, version="1")
    evaluate(tmp_path)
    edit(tmp_path / "solver")
    evaluate(tmp_path)
    assert len(calls(tmp_path)) == 1
    write_model(tmp_path, version="2")
    evaluate(tmp_path)
    assert len(calls(tmp_path)) == 2


def test_the_version_that_is_offered_brings_the_runs_back(tmp_path: Path) -> None:
    write_model(tmp_path)
    evaluate(tmp_path, [1, 2, 3])
    edit(tmp_path / "solver")
    [version] = re.findall(r'version: "(\w+)"', evaluate(tmp_path).stderr)
    write_model(tmp_path, version=version)
    evaluate(tmp_path, [1, 2, 3])
    assert len(calls(tmp_path)) == 4


def test_a_script_run_from_the_study_folder_counts(tmp_path: Path) -> None:
    write_study(tmp_path, "cd {{study}} && sh m.sh {{x}}")
    for value in (1, 2):
        write(tmp_path / "m.sh", f"echo {value}")
        assert values(evaluate(tmp_path)) == [value]


def test_a_model_edited_in_mid_study_stops_it(tmp_path: Path) -> None:
    write(tmp_path / "m.sh", "echo $1\n")
    write_study(tmp_path, "test {{x:%g}} = 1 || echo '#' >>{{study}}/m.sh; sh {{study}}/m.sh {{x}}")
    assert "m.sh changed while" in evaluate(tmp_path, [1, 2], status=2).stderr
    assert [row["x"] for row in stored(tmp_path)] == ["1"]


def test_a_wrong_pattern_costs_no_run(tmp_path: Path) -> None:
    for wrong in ("c = (.*)", "d = (.*)"):
        write_study(tmp_path, TWO_VALUES, {"y": {"match": wrong}}, retries=2)
        message = evaluate(tmp_path, [1, 2], status=3).stderr
        assert f"nothing matches the pattern '{wrong}'" in message
    write_study(tmp_path, TWO_VALUES, {"y": B}, retries=2)
    assert values(evaluate(tmp_path, [1, 2])) == [-1, -2]
    assert calls(tmp_path) == ["1", "2"] and not kept_folders(tmp_path)
    assert [row["status"] for row in stored(tmp_path)] == ["ok", "ok"]


@pytest.mark.parametrize("keep", [False, True])
def test_an_old_value_never_serves_a_new_rule(tmp_path: Path, keep: bool) -> None:
    steps = [({"y": A}, 1), ({"y": B}, -1), ({"z": B, "y": A}, 1), ({"y": B}, -1),
             ({"renamed": A, "y": B}, -1)]
    for outputs, value in steps:
        write_study(tmp_path, TWO_VALUES, outputs, keep_folders=keep)
        assert values(evaluate(tmp_path)) == [value]
    assert len(calls(tmp_path)) == 1
    assert [(row["renamed"], row["y"]) for row in stored(tmp_path) if row["current"] == "yes"] == [
        ("1", "-1")]


def test_fifty_kills_lose_no_finished_run(tmp_path: Path) -> None:
    size, jobs, kills = 300, 2, 50
    killed, calm = tmp_path / "killed", tmp_path / "calm"
    run = ("run", "study.yaml", "-o", "out", "-j", str(jobs))
    for folder in (killed, calm):
        write_study(folder, COUNTED + "sleep ${PAUSE:-0}; echo {{x}}", None,
                    {"design": {"sizes": [size]}, **ANALYSIS})
    moments = random.Random(1)
    safe: set[str] = set()
    for kill in range(kills):
        target = len(calls(killed)) + moments.randint(2, 6)
        with launch(killed, *run, env={"PAUSE": "0.005"}) as runner:
            # Most kills fall among the runs, and the rest while the runner starts.
            if kill % 5 != 4:
                wait_until(lambda: len(calls(killed)) >= target or runner.poll() is not None)
            time.sleep(moments.uniform(0, 0.003 if kill % 5 != 4 else 0.03))
            runner.kill()
        now = {row["x"] for row in stored(killed)}
        assert safe <= now and len(set(calls(killed))) - len(now) <= jobs
        safe = now
    assert len(safe) > kills
    for folder in (killed, calm):
        tailrank(folder, *run)
    assert len(stored(killed)) == size and len(calls(killed)) <= size + jobs * kills
    assert not kept_folders(killed)
    for path in (calm / "out" / "tables").iterdir():
        assert path.read_bytes() == (killed / "out" / "tables" / path.name).read_bytes()


def restore_sample(folder: Path, version: int = 1) -> Path:
    (folder / "out").mkdir()
    path = folder / "out" / "runs.sqlite"
    with closing(sqlite3.connect(path)) as store:
        store.executescript((ROOT / "tests" / "formats" / f"runs-{version}.sql").read_text())
    return path


def test_format_1_is_still_read_and_matched(tmp_path: Path) -> None:
    path = restore_sample(tmp_path)
    original = path.read_bytes()
    assert [(row["x"], row["y"], row["status"]) for row in stored(tmp_path)] == [
        ("1.5", "1.5", "ok"), ("3", "", "failed")]
    write(tmp_path / "m.sh", "#!/bin/sh\necho $1 >> $2\ntest $1 != 3 && echo a = $1\n")
    command = "./m.sh {{x}} {{study}}/calls.log"
    write_study(tmp_path, command, {"y": A}, ANALYSIS, on_failure="skip")
    tailrank(tmp_path, "check", "study.yaml", "-o", "out")
    (tmp_path / "calls.log").unlink()
    assert "2 stored, 1 of them without" in tailrank(tmp_path, "status", "out").stdout
    assert path.read_bytes() == original
    assert values(evaluate(tmp_path, [1.5, 3])) == [1.5, None]
    write_study(tmp_path, command, {"y": A}, collapse={"exit": [1]})
    assert values(evaluate(tmp_path, [1.5, 3])) == [1.5, None] and not calls(tmp_path)
    assert [row["status"] for row in stored(tmp_path)] == ["ok", "collapsed"]


@pytest.mark.parametrize("reader, is_alike", [("$2", True), ("${2#*.}", False)])
def test_runs_of_format_1_outlast_a_constant_with_a_point(tmp_path: Path, reader: str,
                                                          is_alike: bool) -> None:
    def write_constant(value: float) -> None:
        write_study(tmp_path, COUNTED + f"set {{{{x}}}} {{{{L}}}}; echo a = {reader}", {"y": A},
                    {"inputs": {"x": {"distribution": "normal", "mean": 5, "std": 1}, "L": value}})

    write_constant(2)
    evaluate(tmp_path, [4, 5])
    (tmp_path / "out").rename(tmp_path / "today")
    with closing(sqlite3.connect(restore_sample(tmp_path))) as store:
        store.execute("ATTACH ? AS today", [str(tmp_path / "today" / "runs.sqlite")])
        store.executescript("""DELETE FROM runs; REPLACE INTO models SELECT * FROM today.models;
            INSERT INTO runs SELECT id, model, 1, status, seconds, finished, purpose, folder, cause,
                inputs, outputs FROM today.runs""")
    write_constant(2.0)
    done = evaluate(tmp_path, [4, 5])
    assert "L as 2.0, not 2" in done.stderr and calls(tmp_path) == ["4", "5"]
    done = evaluate(tmp_path, [5, 6], status=0 if is_alike else 2)
    assert is_alike or "gives y = 0 when it is repeated, not 2" in done.stderr
    done = evaluate(tmp_path, [5, 6])
    assert values(done) == 2 * [2 if is_alike else 0] and "warning" not in done.stderr
    assert calls(tmp_path)[2:] == (["4", "6"] if is_alike else ["4", "5", "6"])


def test_format_2_is_still_read_and_matched(tmp_path: Path) -> None:
    restore_sample(tmp_path, 2)
    write(tmp_path / "m.sh", "#!/bin/sh\necho $1 >> $2\ntest $1 != 3 || exit 201\n"
          "echo a = 0; yes . | head -300; echo a = $1\n")
    write_study(tmp_path, "./m.sh {{x:%g}} {{study}}/calls.log",
                {"y": {**A, "take": "max"}, "z": {**A, "take": "mean"}}, collapse={"exit": [201]})
    done = evaluate(tmp_path, [1.5, 3])
    assert (values(done), values(done, "z")) == ([1.5, None], [0.75, None]) and not calls(tmp_path)


def test_other_last_bits_cost_no_run(tmp_path: Path) -> None:
    for mean in (5, 5 + 3e-15):
        write_study(tmp_path, COUNTED + "echo {{x}}", None, {
            **ANALYSIS, "inputs": {"x": {"distribution": "normal", "mean": mean, "std": 1}},
            "design": {"sizes": [8]}, "reliability": {"on_model": ["form", "sorm"]}})
        message = tailrank(tmp_path, "run", "study.yaml", "-o", "out").stderr
    assert f": 0 new, {len(stored(tmp_path))} from the store" in message
    [row] = table(tmp_path / "out", "reliability", method="form", model="original")
    assert float(row["beta"]) == pytest.approx(2)


def test_a_point_may_be_a_field_of_many_values(tmp_path: Path) -> None:
    write(tmp_path / "cells.csv", "x\n" + "".join(f"{k / 2e4}\n" for k in range(20000)))
    field = {"points": "cells.csv", "correlation": "gaussian", "length": 2}
    for mean in (5, 5 + 3e-15):
        write_study(tmp_path, "cut -d ' ' -f 20000", None, {
            **ANALYSIS, "design": {"sizes": [6]},
            "inputs": {"k": {"distribution": "normal", "mean": mean, "std": 1, "field": field}}},
            interface="batch")
        tailrank(tmp_path, "run", "study.yaml", "-o", "out", status=None)
    assert [row["y"] == row["k[20000]"] for row in stored(tmp_path)] == 6 * [True]


def test_newer_and_foreign_stores_are_refused_untouched(tmp_path: Path) -> None:
    path = restore_sample(tmp_path)
    write_study(tmp_path, "echo {{x}}")
    with closing(sqlite3.connect(path)) as store:
        store.execute("PRAGMA user_version = 3")
    for contents, cause in ((path.read_bytes(), "newer tailrank"), (99 * b"text\n", "damaged")):
        path.write_bytes(contents)
        assert cause in evaluate(tmp_path, status=2).stderr
        assert cause in tailrank(tmp_path, "runs", "out", status=2).stderr
        assert path.read_bytes() == contents
    assert "there is no" in tailrank(tmp_path, "runs", "elsewhere", status=2).stderr
