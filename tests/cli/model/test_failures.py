"""Solvers that crash, hang and flood, one run at a time and in batches."""

import resource
import signal
import subprocess
from pathlib import Path

import pytest

from harness import PROGRAM, SANITIZED, write
from solvers import (COUNTED, calls, eval_arguments, evaluate, is_alive, kept_folders, launch,
                     stored, values, wait_until, write_study)

FAILS_AT_3 = COUNTED + "test {{x:%g}} != 3 || { echo diverged >&2; exit 7; }; echo {{x}}"
HANGS = "sleep 100 & echo $! >> {{study}}/pids.log; wait # {{x}}"


def test_a_failed_run_is_shown_kept_and_tried_again(tmp_path: Path) -> None:
    write_study(tmp_path, FAILS_AT_3)
    message = evaluate(tmp_path, [1, 2, 3], status=3).stderr
    [folder] = kept_folders(tmp_path)
    for part in ("exit status 7", "test 3 != 3", "x = 3", "    diverged", str(folder)):
        assert part in message
    assert (folder / "tailrank.err").read_text() == "diverged\n"
    evaluate(tmp_path, [1, 2, 3], status=3)
    assert sorted(calls(tmp_path)) == ["1", "2", "3", "3"]


def test_runs_in_flight_finish_after_a_failure(tmp_path: Path) -> None:
    write_study(tmp_path, "case {{x:%g}} in 2) sleep 0.5;; 3) exit 1;; esac; echo {{x}}")
    evaluate(tmp_path, [1, 2, 3, 4], status=3)
    assert {row["x"]: row["status"] for row in stored(tmp_path)} == {
        "1": "ok", "2": "ok", "3": "failed"}


def test_skipped_failures_stay_failed_unless_asked(tmp_path: Path) -> None:
    write_study(tmp_path, FAILS_AT_3, on_failure="skip")
    for _ in range(2):
        assert values(evaluate(tmp_path, [3, 1, 2])) == [None, 1, 2]
    assert len(calls(tmp_path)) == 3
    evaluate(tmp_path, [3, 1, 2], "--retry-failed")
    assert calls(tmp_path)[3:] == ["3"]


def test_skip_gives_up_on_a_model_that_never_works(tmp_path: Path) -> None:
    write_study(tmp_path, COUNTED + "test -e {{study}}/licence && echo {{x}}", on_failure="skip")
    assert "every run" in evaluate(tmp_path, range(50), status=3).stderr
    assert len(calls(tmp_path)) == 10
    (tmp_path / "licence").touch()
    assert values(evaluate(tmp_path, range(12))) == list(range(12))


def test_retries_start_in_a_clean_folder(tmp_path: Path) -> None:
    command = COUNTED + "mkdir fresh && test $(wc -l < {{study}}/calls.log) -ge 3 && echo {{x}}"
    write_study(tmp_path, command, retries=2)
    assert values(evaluate(tmp_path)) == [1]
    assert len(calls(tmp_path)) == 3 and [row["status"] for row in stored(tmp_path)] == ["ok"]


@pytest.mark.parametrize("prefix", ["", "trap '' TERM; "])
def test_a_timeout_leaves_no_process(tmp_path: Path, prefix: str) -> None:
    write_study(tmp_path, prefix + HANGS, timeout="1s")
    assert "timeout of 1" in evaluate(tmp_path, status=3).stderr
    assert not is_alive(calls(tmp_path, "pids.log")[0])
    assert stored(tmp_path)[0]["status"] == "timeout"


def test_a_finished_run_leaves_no_process(tmp_path: Path) -> None:
    write_study(tmp_path, "sleep 100 & echo $! >> {{study}}/pids.log; echo {{x}}")
    assert values(evaluate(tmp_path)) == [1] and not is_alive(calls(tmp_path, "pids.log")[0])


@pytest.mark.parametrize("sent, status", [(signal.SIGINT, 130), (signal.SIGKILL, -9)])
def test_a_stopped_runner_leaves_no_process(tmp_path: Path, sent: int, status: int) -> None:
    write_study(tmp_path, "sleep 0.1; " + HANGS)
    with launch(tmp_path, *eval_arguments(tmp_path, [1])) as runner:
        wait_until(lambda: calls(tmp_path, "pids.log"))
        assert "already running" in evaluate(tmp_path, status=2).stderr
        assert stored(tmp_path) == []
        runner.send_signal(sent)
        assert runner.wait(30) == status
    wait_until(lambda: not is_alive(calls(tmp_path, "pids.log")[0]), 5)
    assert stored(tmp_path) == []


def test_a_flood_neither_blocks_nor_fills_memory(tmp_path: Path) -> None:
    write_study(tmp_path, "yes noise | head -c 70000000 >&2; head -c 70000000 /dev/zero; echo; "
                "echo u = {{x}}; runner=$(cut -d ' ' -f 4 /proc/$PPID/stat); "
                "grep VmHWM /proc/$runner/status >> {{study}}/memory.log",
                {"y": {"match": r"^u = (\S+)"}})
    assert values(evaluate(tmp_path, [1, 2])) == [1, 2]
    assert SANITIZED or int(calls(tmp_path, "memory.log")[-2]) < 50_000


@pytest.mark.parametrize("noise", [0, 100_000])
def test_no_room_is_a_fault_of_the_system(tmp_path: Path, noise: int) -> None:
    write_study(tmp_path, COUNTED + f"head -c {noise} /dev/zero >&2 && echo {{{{x}}}}",
                on_failure="skip")
    points = range(300 if noise == 0 else 2)
    limited = subprocess.run(
        [PROGRAM, *eval_arguments(tmp_path, points)], cwd=tmp_path, capture_output=True, text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (50_000, 50_000)))
    assert limited.returncode == 1, limited.stderr
    assert values(evaluate(tmp_path, points)) == list(points)
    assert len(calls(tmp_path)) <= len(points) + 2


def write_batch(folder: Path, program: str, **model: object) -> None:
    write(folder / "m.awk", program)
    write_study(folder, "wc -l < tailrank.in >> {{study}}/calls.log; awk -f {{study}}/m.awk",
                None, None, interface="batch", **model)


def test_a_batch_starts_alone_and_keeps_every_digit(tmp_path: Path) -> None:
    write_batch(tmp_path, "{ print $1 }")
    points = [k / 7 for k in range(20000)]
    assert values(evaluate(tmp_path, points + points[:5])) == points + points[:5]
    sizes = [int(size) for size in calls(tmp_path)]
    assert sizes[0] == 1 and sum(sizes) == len(points) and 2 < len(sizes) < 50


BAD_BATCHES = ["$1 != 5 { print }", "$1 == 5 { exit 1 } { print }",
               '{ print $1 == 5 ? "nan" : $1 }',
               '{ print $1 == 5 ? "" : $1 }', '{ print $1 == 5 ? "no mesh" : $1 }',
               '$1 == 5 { printf "5"; exit } { print }', "{ print } $1 == 5 { print }",
               '$1 != 5 { print } $1 == 5 { bad = 1 } END { if (bad) print "1 error" }']


@pytest.mark.parametrize("program", BAD_BATCHES)
def test_a_bad_row_never_shifts_a_batch(tmp_path: Path, program: str) -> None:
    write_batch(tmp_path, program, batch_size=8)
    evaluate(tmp_path, range(20), status=3)
    assert all(row["y"] == row["x"] for row in stored(tmp_path) if row["status"] == "ok")
    write_batch(tmp_path, program, batch_size=8, on_failure="skip")
    assert values(evaluate(tmp_path, range(20))) == [None if k == 5 else k for k in range(20)]
