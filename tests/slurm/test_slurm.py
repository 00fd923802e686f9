"""The Slurm executor, against the cluster that cluster.sh starts."""

import os
import re
import shutil
import signal
import subprocess
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pytest

from harness import table, tailrank, write
from solvers import (COUNTED, calls, eval_arguments, evaluate, kept_folders, launch, stored, values,
                     wait_until, write_study)

# All runs but the first wait at the gate.
GATED = COUNTED + "until test {{x}} = 0 -o -e {{study}}/gate; do sleep 0.1; done; echo {{x}}"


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


def test_failed_hung_cancelled_and_lost_tasks_are_failed_runs(tmp_path: Path) -> None:
    write_slurm_study(tmp_path, """case {{x}} in
        1) exit 7;;
        2) sleep 100 & wait;;
        3) scancel ${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID; sleep 100;;
        4) kill -9 $SLURM_TASK_PID;;
        esac; echo {{x}}""", timeout="3s", on_failure="skip")
    assert values(evaluate(tmp_path, range(6))) == [0, None, None, None, None, 5]
    runs = {row["x"]: row for row in stored(tmp_path)}
    assert [runs[x]["status"] for x in "1234"] == ["failed", "timeout", "failed", "failed"]
    assert "exit status 7" in runs["1"]["cause"] and "lost" in runs["4"]["cause"]
    assert len(kept_folders(tmp_path)) == 4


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
    real = f'{shutil.which("sbatch")} "$@"' if submits else ""
    write(tmp_path / "bin" / "sbatch", f"#!/bin/sh\n{real}\nkill -9 $PPID\n")
    write_slurm_study(tmp_path, COUNTED + "echo {{x}}")
    evaluate(tmp_path, status=-9, env={"PATH": f"{tmp_path}/bin:{os.environ['PATH']}"})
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
