"""The Slurm executor, against the cluster that cluster.sh starts."""

import os
import re
import shlex
import shutil
import signal
import subprocess
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from harness import PROGRAM, table, tailrank, write
from solvers import (COUNTED, OVERLAP, calls, eval_arguments, evaluate, is_alive, kept_folders,
                     launch, most_at_once, stored, values, wait_until, write_study)

# All runs but the first wait at the gate.
GATED = COUNTED + "until test {{x:%g}} = 0 -o -e {{study}}/gate; do sleep 0.1; done; echo {{x}}"


def slurm(*command: str) -> str:
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def queue() -> list[str]:
    return slurm("squeue", "--noheader", "--array", "--format=%i").split()


@pytest.fixture(autouse=True)
def private_cluster() -> Iterator[None]:
    assert "tailrank-slurm." in os.environ.get("SLURM_CONF", ""), "run `make test-slurm`"
    yield
    slurm("scancel", "--partition=main")
    wait_until(lambda: not queue())


def write_slurm_study(folder: Path, command: str, per_task: int = 1, **model: Any) -> None:
    write_study(folder, command, executor="slurm",
                slurm={"options": ["--time=5"], "runs_per_task": per_task}, **model)


def test_the_cluster_listens_on_loopback_alone() -> None:
    ports = re.findall(r"Port=(\d+)", Path(os.environ["SLURM_CONF"]).read_text())
    rows = [line.split() for name in ("tcp", "tcp6") if Path("/proc/net", name).exists()
            for line in Path("/proc/net", name).read_text().splitlines()[1:]]
    listening = [row[1].split(":") for row in rows if row[3] == "0A"]
    assert [host for host, port in listening if str(int(port, 16)) in ports] == 2 * ["0100007F"]


def test_arrays_keep_within_the_limit_in_any_folder(tmp_path: Path) -> None:
    folder = tmp_path / "it's 100%a $(touch hit)"
    write_slurm_study(folder, "echo $SLURM_ARRAY_JOB_ID/$SLURM_ARRAY_TASK_ID"
                      " >> {{study}}/calls.log; echo {{x}}", per_task=2)
    assert values(evaluate(folder, range(15))) == list(range(15))
    tasks = set(calls(folder))
    assert len(tasks) == 1 + 7 and len({task.split("/")[0] for task in tasks}) == 1 + 2
    assert not (folder / "out" / "runs").exists() and not list(tmp_path.rglob("hit"))


def test_a_batch_has_a_call_for_each_task(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, "wc -l < tailrank.in >> {{study}}/calls.log; cat", per_task=10,
                      interface="batch")
    assert values(evaluate(tmp_path, range(21))) == list(range(21))
    assert calls(tmp_path) == ["1", "10", "10"]


def test_only_what_ends_by_itself_is_a_collapse(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, """case {{x:%g}} in
        1) exit 7;;
        2) solver='echo $$ >>{{study}}/pids.log; exec sleep 100'
           setsid sh -c "$solver" & timeout 1h sh -c "$solver";;
        3) trap 'exit 1' TERM; scancel ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; sleep 100;;
        4) kill -9 $SLURM_TASK_PID;;
        esac; echo {{x}}""", timeout="3s", on_failure="skip", collapse="any")
    assert values(evaluate(tmp_path, range(6))) == [0, None, None, None, None, 5]
    runs = {row["x"]: row for row in stored(tmp_path)}
    assert [runs[x]["status"] for x in "1234"] == ["collapsed", "timeout", "failed", "failed"]
    assert "exit status 7" in runs["1"]["cause"] and "lost" in runs["4"]["cause"]
    assert len(kept_folders(tmp_path)) == 4
    assert [is_alive(pid) for pid in calls(tmp_path, "pids.log")] == [False, False]


def test_runs_that_a_cancelled_task_never_started_are_sent_again(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, COUNTED + "test {{x:%g}} != 2 || { scancel $SLURM_JOB_ID; "
                      "sleep 100; }; echo {{x}}", per_task=4, on_failure="skip")
    assert values(evaluate(tmp_path, range(5))) == [0, 1, None, 3, 4]
    assert calls(tmp_path) == list("01234")


def test_a_suspended_task_does_not_time_out(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, GATED, timeout="4s")
    with launch(tmp_path, *eval_arguments(tmp_path, [1])) as runner:
        wait_until(lambda: calls(tmp_path))
        [job] = queue()
        slurm("scontrol", "suspend", job)
        time.sleep(5.5)
        slurm("scontrol", "resume", job)
        time.sleep(0.3)
        (tmp_path / "gate").touch()
        assert runner.wait(30) == 0


def test_a_runner_inside_a_job_lets_its_tasks_use_srun(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, "srun sh -c 'echo $(($SLURM_CPUS_PER_TASK * $OMP_NUM_THREADS * "
                      "$FACTOR))' # {{x}}", cores=2)
    slurm("sbatch", "--wait", "--ntasks=3", "--cpus-per-task=3", "--mem-per-cpu=0",
          f"--chdir={tmp_path}", "--wrap",
          "export SBATCH_EXPORT=NONE SRUN_CPUS_PER_TASK=3 FACTOR=10; "
          + shlex.join([str(PROGRAM), *eval_arguments(tmp_path, [1])]))
    assert [row["y"] for row in stored(tmp_path)] == ["40"]


def test_max_parallel_holds_over_several_arrays(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, OVERLAP, max_parallel=3)
    assert values(evaluate(tmp_path, range(8))) == list(range(8))
    assert 1 < most_at_once(tmp_path) <= 3


def wrap(folder: Path, tool: str, script: str) -> dict[str, str]:
    """An environment in which a script stands in for a tool of Slurm, which it has as $real."""
    write(folder / "bin" / tool,
          f"#!/bin/sh\nreal={shutil.which(tool)}\nhere={folder}\n{script}\n")
    return {"PATH": f"{folder}/bin:{os.environ['PATH']}"}


# A second cluster needs an accounting daemon. So here the one cluster answers only to its name.
ONLY_BY_NAME = """
for word; do
    shift
    case $word in --clusters=far) named=yes;; *) set -- "$@" "$word";; esac
done
test -n "$named" || exit 0
$real "$@" && echo ${0##*/} >>$here/tools.log"""


def test_another_cluster_is_asked_and_cancelled_by_name(tmp_path: Path) -> None:
    for tool in ("sbatch", "squeue", "scancel"):
        env = wrap(tmp_path, tool, ONLY_BY_NAME)
    write_study(tmp_path, GATED, executor="slurm", slurm={"options": ["--clusters=far"]}, retries=2)
    with launch(tmp_path, *eval_arguments(tmp_path, [1]), env=env) as runner:
        wait_until(lambda: "squeue" in calls(tmp_path, "tools.log"), 20)
        runner.send_signal(signal.SIGINT)
        assert runner.wait(30) == 130
    assert calls(tmp_path, "tools.log") == ["sbatch", "squeue", "scancel"]
    assert calls(tmp_path) == ["1"]


@pytest.mark.parametrize("accepted", [False, True])
def test_a_silent_controller_is_waited_for(tmp_path: Path, accepted: bool) -> None:
    silence = "echo 'error: Socket timed out on send/recv operation' >&2; exit 1"
    wrap(tmp_path, "squeue", silence if accepted else 'exec $real "$@"')
    env = wrap(tmp_path, "sbatch", 'mkdir $here/once 2>/dev/null || exec $real "$@"\n'
               + ('$real "$@"\n' if accepted else "") + silence)
    write_slurm_study(tmp_path, COUNTED + "echo {{x}}")
    assert values(evaluate(tmp_path, env=env)) == [1] and calls(tmp_path) == ["1"]


def test_finished_jobs_outlast_a_change_of_the_model(tmp_path: Path) -> None:
    command = COUNTED + "until test {{x:%g}} -lt 2 -o -e {{study}}/gate{{x:%g}}; " \
        "do sleep 0.1; done; echo {{x}}"
    write_slurm_study(tmp_path, command)
    with launch(tmp_path, *eval_arguments(tmp_path, [1, 2, 3, 4])) as runner:
        wait_until(lambda: len(calls(tmp_path)) == 4)
        runner.kill()
    for x in (2, 3):
        (tmp_path / f"gate{x}").touch()
    wait_until(lambda: len(queue()) == 1)
    write_slurm_study(tmp_path, command + " # a comment")
    assert "finished 2 jobs" in evaluate(tmp_path, [0]).stderr
    wait_until(lambda: not queue())
    write_slurm_study(tmp_path, command)
    assert values(evaluate(tmp_path, [1, 2, 3])) == [1, 2, 3] and len(calls(tmp_path)) == 5


def test_an_interrupt_cancels_the_jobs(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, GATED)
    with launch(tmp_path, *eval_arguments(tmp_path, range(4))) as runner:
        wait_until(lambda: len(calls(tmp_path)) == 4)
        runner.send_signal(signal.SIGINT)
        assert runner.wait(30) == 130
    wait_until(lambda: not queue())
    assert [row["x"] for row in stored(tmp_path)] == ["0"]


@pytest.mark.parametrize("finished", [False, True])
def test_a_restarted_runner_submits_nothing_twice(tmp_path: Path, finished: bool) -> None:
    write_slurm_study(tmp_path, GATED)
    arguments = eval_arguments(tmp_path, range(5))
    with launch(tmp_path, *arguments) as runner:
        wait_until(lambda: len(calls(tmp_path)) == 5)
        runner.kill()
    if finished:
        (tmp_path / "gate").touch()
        wait_until(lambda: not queue())
    with launch(tmp_path, *arguments) as runner:
        assert runner.stderr and "Rejoining 4 jobs" in runner.stderr.readline()
        (tmp_path / "gate").touch()
        assert runner.wait(60) == 0
    assert sorted(calls(tmp_path)) == sorted(row["y"] for row in stored(tmp_path)) == list("01234")


@pytest.mark.parametrize("submits", [False, True])
def test_a_runner_may_die_while_it_submits(tmp_path: Path, submits: bool) -> None:
    env = wrap(tmp_path, "sbatch", ('$real "$@"; ' if submits else "") + "kill -9 $PPID")
    write_slurm_study(tmp_path, COUNTED + "echo {{x}}")
    evaluate(tmp_path, status=-9, env=env)
    assert values(evaluate(tmp_path)) == [1] and calls(tmp_path) == ["1"]


def test_a_refused_option_is_shown(tmp_path: Path) -> None:
    write_study(tmp_path, "echo {{x}}", executor="slurm", slurm={"options": ["--partition=none"]})
    assert "invalid partition" in evaluate(tmp_path, status=2).stderr
    assert stored(tmp_path) == [] and not kept_folders(tmp_path)


def test_the_starter_runs_as_it_is(tmp_path: Path) -> None:
    tailrank(tmp_path, "init", "slurm", ".")
    assert "on Slurm" in tailrank(tmp_path, "check", "study.yaml").stdout
    tailrank(tmp_path, "run", "study.yaml", "-o", "out")
    found = [float(row["pf"]) for row in table(tmp_path / "out", "reliability", model="adaptive")]
    assert found == pytest.approx([3.27e-3, 6.90e-5], rel=0.2)


def test_an_asynchronous_design_keeps_to_its_slots(tmp_path: Path) -> None:
    write_study(tmp_path, OVERLAP, None, {"thresholds": [{"output": "y", "above": [7]}],
                                          "adaptive": {"budget": 12, "asynchronous": True}},
                executor="slurm", slurm={"runs_per_task": 4}, max_parallel=3)
    tailrank(tmp_path, "run", "study.yaml", "-o", "out", status=None)
    [row] = table(tmp_path / "out", "answer")
    assert float(row["beta"]) == pytest.approx(2, rel=0.05)
    assert len(stored(tmp_path)) == 12 and 1 < most_at_once(tmp_path) <= 3
