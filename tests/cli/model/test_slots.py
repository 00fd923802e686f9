"""How many runs go at once, when they are tried again, and what they leave behind."""

import os
import signal
import time
from pathlib import Path

import pytest

from harness import tailrank
from solvers import (OVERLAP, calls, eval_arguments, evaluate, is_alive, launch, most_at_once,
                     values, wait_until, write_study)

SOLVER = "sh -c 'echo $$ >> {{study}}/pids.log; exec sleep 100'"
ESCAPES = [f"timeout 1h {SOLVER}", f"setsid {SOLVER}", f"(setsid env -i {SOLVER} &); sleep 100"]


@pytest.mark.parametrize("command", ESCAPES)
def test_nothing_outlives_a_killed_runner(tmp_path: Path, command: str) -> None:
    write_study(tmp_path, command + "; echo {{x}}")
    with launch(tmp_path, *eval_arguments(tmp_path, [1])) as runner:
        wait_until(lambda: calls(tmp_path, "pids.log"))
        runner.kill()
    wait_until(lambda: not is_alive(calls(tmp_path, "pids.log")[0]), 10)


def test_nothing_outlives_a_timeout_and_all_hear_of_it_first(tmp_path: Path) -> None:
    polite = "setsid sh -c 'trap \"touch {{study}}/heard; exit\" TERM; sleep 100 & wait'"
    write_study(tmp_path, " & ".join([*ESCAPES[:2], polite, ESCAPES[2]]) + " # {{x}}", timeout="2s")
    evaluate(tmp_path, status=3)
    assert [is_alive(pid) for pid in calls(tmp_path, "pids.log")] == 3 * [False]
    assert (tmp_path / "heard").exists()


def test_a_daemon_serves_later_runs_and_leaves_no_zombie(tmp_path: Path) -> None:
    write_study(tmp_path, """cd {{study}}
        test -e pids.log || { (setsid sh -c 'echo $$ >pids.log; exec sleep 100' &); }
        (setsid sh -c 'echo $$ >helper.log; sleep 0.05' &)
        until test -s pids.log -a -s helper.log; do sleep 0.01; done
        test ! -e last.log || while test -e /proc/$(cat last.log); do sleep 0.01; done
        mv helper.log last.log; kill -0 $(cat pids.log) && echo {{x}}""", timeout="30s")
    assert values(evaluate(tmp_path, range(4), "-j", "1")) == list(range(4))
    assert not is_alive(calls(tmp_path, "pids.log")[0])


def test_a_pause_does_not_count_towards_the_timeout(tmp_path: Path) -> None:
    write_study(tmp_path, "echo $PPID $$ >{{study}}/pids.log; "
                "until test -e {{study}}/gate; do sleep 0.02; done; sleep 0.1; echo {{x}}",
                timeout="3s")
    with launch(tmp_path, *eval_arguments(tmp_path, [1])) as runner:
        wait_until(lambda: calls(tmp_path, "pids.log"))
        for sent, pause in ((signal.SIGSTOP, 3.2), (signal.SIGCONT, 0)):
            for pid in calls(tmp_path, "pids.log"):
                os.kill(int(pid), sent)
            (tmp_path / "gate").touch()
            time.sleep(pause)
        assert runner.wait(30) == 0


def test_max_parallel_overrules_the_command_line(tmp_path: Path) -> None:
    write_study(tmp_path, OVERLAP, max_parallel=2)
    evaluate(tmp_path, range(7), "-j", "6")
    assert most_at_once(tmp_path) == 2


def test_cores_set_the_threads_and_the_default_slots(tmp_path: Path) -> None:
    cores = len(os.sched_getaffinity(0))
    write_study(tmp_path, OVERLAP + " >&2; echo $OMP_NUM_THREADS", cores=cores)
    assert values(tailrank(tmp_path, *eval_arguments(tmp_path, range(3))[:-2])) == 3 * [cores]
    assert most_at_once(tmp_path) == 1


def test_a_retry_waits_for_its_delay(tmp_path: Path) -> None:
    write_study(tmp_path, "date +%s.%N >>{{study}}/calls.log; "
                "test $(wc -l <{{study}}/calls.log) = 3 && echo {{x}}",
                retries=2, retry_delay="300ms")
    assert values(evaluate(tmp_path)) == [1]
    first, second, third = map(float, calls(tmp_path))
    assert min(second - first, third - second) >= 0.3


@pytest.mark.parametrize("keys, cause", [
    ({"retry_delay": "30s"}, "needs 'retries'"), ({"cores": 0}, "cores"),
    ({"retries": 1, "retry_delay": "soon"}, "must be a time"), ({"max_parallel": -1}, "max_par")])
def test_bad_settings_are_refused(tmp_path: Path, keys: dict[str, object], cause: str) -> None:
    write_study(tmp_path, "echo {{x}}", None, None, **keys)
    message = evaluate(tmp_path, status=2).stderr
    assert "study.yaml:" in message and cause in message
