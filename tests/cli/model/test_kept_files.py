"""New outputs, and a new meaning for runs that gave none, are had from what the store has kept."""

import shutil
import sqlite3
import zlib
from contextlib import closing
from pathlib import Path
from typing import Any

import pytest

from harness import write
from solvers import COUNTED, calls, evaluate, kept_folders, stored, values, write_study

A, B = {"match": r"a = (\S+)"}, {"match": r"b = (\S+)"}
WRITES = COUNTED + ("(echo a = {{x}}; seq 3000; echo b = -{{x}}) | tee read.txt >other.txt; "
                    "echo b = 7")
# Collapses from 3 on: with a status of its own, and at 4 with an output all the same.
BREAKS = COUNTED + """case {{x:%g}} in
    3) echo increment too small; exit 201;;
    4) echo increment too small;;
    5) exit 1;;
    esac; echo a = {{x}}"""


def statuses(folder: Path) -> list[str]:
    return [row["status"] for row in sorted(stored(folder), key=lambda row: row["x"])]


def test_files_that_were_read_give_new_outputs(tmp_path: Path) -> None:
    write_study(tmp_path, WRITES, {"y": {"file": "read.txt", **A}})
    evaluate(tmp_path, [1, 2])
    assert not kept_folders(tmp_path)
    assert [row["kept"] for row in stored(tmp_path)] == 2 * ["read.txt tailrank.out"]
    write_study(tmp_path, WRITES, {"y": {"file": "read.txt", **B}, "printed": B})
    done = evaluate(tmp_path, [1, 2])
    assert (values(done), values(done, "printed")) == ([-1, -2], [7, 7])
    assert len(calls(tmp_path)) == len(stored(tmp_path)) == 2

    write_study(tmp_path, WRITES, {"y": {"file": "other.txt", **A}})
    assert "keep_folders" in evaluate(tmp_path, [1]).stderr and len(calls(tmp_path)) == 3


def test_kept_files_are_compressed_and_bounded(tmp_path: Path) -> None:
    write_study(tmp_path, "head -c 11000000 /dev/urandom >&2; yes a = {{x}} | head -9999", {"y": A})
    assert "too large to keep" in evaluate(tmp_path).stderr
    path = tmp_path / "out" / "runs.sqlite"
    with closing(sqlite3.connect(path)) as store:
        [(size, data)] = store.execute("SELECT size, data FROM files").fetchall()
    assert len(zlib.decompress(data)) == size > 50 * len(data) and path.stat().st_size < 100_000


def test_a_slip_in_a_new_output_costs_neither_a_run_nor_a_value(tmp_path: Path) -> None:
    write_study(tmp_path, WRITES, {"y": B})
    evaluate(tmp_path, [1, 2])
    write_study(tmp_path, WRITES, {"y": B, "z": {"match": "c = (.*)"}})
    for _ in range(2):
        assert "nothing matches" in evaluate(tmp_path, [1, 2], status=3).stderr
    write_study(tmp_path, WRITES, {"y": B})
    assert values(evaluate(tmp_path, [1, 2])) == [7, 7] and len(calls(tmp_path)) == 2


def test_a_batch_gives_each_point_its_own_row_again(tmp_path: Path) -> None:
    write(tmp_path / "m.awk", "{ print $1, -2 * $1 }")
    for take, factor in (("max", 1), ("min", -2), ("sum", -1)):
        write_study(tmp_path, "echo >>{{study}}/calls.log $$; awk -f {{study}}/m.awk",
                    {"y": {"length": 2, "take": take}}, interface="batch", batch_size=4)
        assert values(evaluate(tmp_path, range(1, 10))) == [factor * x for x in range(1, 10)]
    assert len(calls(tmp_path)) == 3


@pytest.mark.parametrize("keeps_folders", [False, True])
def test_stored_runs_follow_the_collapse_rule(tmp_path: Path, keeps_folders: bool) -> None:
    steps: list[tuple[Any, list[str]]] = [
        (None, ["ok", "failed", "ok", "failed"]),
        ({"exit": [201]}, ["ok", "collapsed", "ok", "failed"]),
        ({"match": "too small"}, ["ok", "collapsed", "collapsed", "failed"]),
        ("any", ["ok", "collapsed", "ok", "collapsed"]),
        (None, ["ok", "failed", "ok", "failed"])]
    points = [1, 3, 4, 5]
    for rule, wanted in steps:
        write_study(tmp_path, BREAKS, {"y": A}, on_failure="skip",
                    **({"collapse": rule} if rule else {}))
        found = values(evaluate(tmp_path, points))
        assert found == [x if status == "ok" else None for x, status in zip(points, wanted)]
        assert statuses(tmp_path) == wanted
        if not keeps_folders:
            shutil.rmtree(tmp_path / "out" / "runs", ignore_errors=True)
    assert len(calls(tmp_path)) == 4


def test_a_collapse_is_a_result(tmp_path: Path) -> None:
    write_study(tmp_path, BREAKS, {"y": A}, collapse={"match": "too small"}, retries=2)
    for flags in ([], ["--retry-failed"]):
        assert values(evaluate(tmp_path, [3, 1, 4], *flags)) == [None, 1, None]
    assert len(calls(tmp_path)) == 3
    evaluate(tmp_path, [5], status=3)


def test_a_collapse_in_a_batch_is_pinned_on_its_point(tmp_path: Path) -> None:
    write(tmp_path / "m.awk", '$1 == 5 { print "buckled" >"/dev/stderr" } { print $1 }')
    write_study(tmp_path, "awk -f {{study}}/m.awk", interface="batch", batch_size=8)
    evaluate(tmp_path, range(9))
    write_study(tmp_path, "awk -f {{study}}/m.awk", interface="batch", batch_size=8,
                collapse={"match": "buckled"})
    assert values(evaluate(tmp_path, range(9))) == [None if x == 5 else x for x in range(9)]


@pytest.mark.parametrize("ending", ["sleep 100", "kill -9 $$", "kill $PPID; sleep 100"])
def test_what_is_ended_from_outside_is_no_collapse(tmp_path: Path, ending: str) -> None:
    write_study(tmp_path, f"test {{{{x:%g}}}} = 1 && echo 1 && exit; {ending}", collapse="any",
                timeout="1.5s", on_failure="skip")
    evaluate(tmp_path, [1, 2])
    assert statuses(tmp_path)[1] in ("timeout", "failed")


def test_a_broken_command_is_not_taken_for_collapse(tmp_path: Path) -> None:
    write_study(tmp_path, COUNTED + "test -e {{study}}/licence && echo {{x}}", collapse="any")
    assert "every run" in evaluate(tmp_path, range(50), status=3).stderr
    (tmp_path / "licence").touch()
    assert values(evaluate(tmp_path, range(12))) == list(range(12))


def test_a_rule_that_cannot_be_tested_says_so(tmp_path: Path) -> None:
    write_study(tmp_path, WRITES, {"y": B})
    evaluate(tmp_path)
    write_study(tmp_path, WRITES, {"y": B}, collapse={"match": "diverged", "file": "other.txt"})
    assert "cannot be tested" in evaluate(tmp_path).stderr and len(calls(tmp_path)) == 1
