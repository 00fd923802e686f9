"""A run that meets a full disk says nothing of the model, and costs no other run."""

import subprocess
from collections.abc import Callable, Iterator
from pathlib import Path

import pytest

from harness import PROGRAM, parse_csv
from solvers import COUNTED, Done, calls, eval_arguments, evaluate, stored, values, write_study

Runner = Callable[..., Done]
FILL = "head -c 9000000 /dev/zero >scratch 2>/dev/null; "
LOG = {"y": {"file": "log", "match": r"u = (\S+)"}}


@pytest.fixture
def on_small_disk(tmp_path: Path) -> Iterator[Runner]:
    """Runs tailrank where `out` is a file system of 2 MB, in a namespace of the test's own."""
    (tmp_path / "out").mkdir()
    script = "mount -t tmpfs -o size=2m small out && echo ready && read -r _"
    with subprocess.Popen(["unshare", "--map-root-user", "--mount", "sh", "-c", script], text=True,
                          cwd=tmp_path, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as holder:
        if not holder.stdout or holder.stdout.readline() != "ready\n":
            pytest.skip("this machine allows no private mounts")

        def run(*arguments: str, status: int = 0) -> Done:
            done = subprocess.run(["nsenter", f"--target={holder.pid}", "--user", "--mount", "--wd",
                                   "--preserve-credentials", PROGRAM, *arguments],
                                  capture_output=True, text=True, timeout=120)
            assert done.returncode == status, done.stderr
            return done
        yield run


def results(run: Runner) -> dict[str, str]:
    return {row["x"]: row["y"] for row in parse_csv(run("runs", "out").stdout)}


# Each fills the disk while {{study}}/trouble is there, says nothing of it, and cleans up.
@pytest.mark.parametrize("trouble", [
    FILL + "seq -f 'u = %g' 3000 >>log 2>/dev/null; rm scratch; exit 0",
    FILL + "echo u = 9 >>log 2>/dev/null; sleep 0.3; rm scratch; echo done >>log; exit 0",
    FILL + "sleep 0.3; rm scratch; exit 1"])
def test_a_disk_that_was_full_for_a_moment_leaves_no_run(tmp_path: Path, on_small_disk: Runner,
                                                         trouble: str) -> None:
    write_study(tmp_path, f"echo u = 0 >log; if test -e {{{{study}}}}/trouble; then {trouble}; fi; "
                "echo u = {{x}} >>log", LOG, collapse="any", retries=1)
    on_small_disk(*eval_arguments(tmp_path, [1]))
    (tmp_path / "trouble").touch()
    assert "No space left" in on_small_disk(*eval_arguments(tmp_path, [1, 2]), status=1).stderr
    assert results(on_small_disk) == {"1": "1"}
    (tmp_path / "trouble").unlink()
    assert values(on_small_disk(*eval_arguments(tmp_path, [1, 2]))) == [1, 2]


@pytest.mark.parametrize("wait_for", ["full", "over"])
def test_a_good_run_beside_it_is_stored(tmp_path: Path, on_small_disk: Runner,
                                        wait_for: str) -> None:
    write_study(tmp_path, f"""await() {{ until test -e {{{{study}}}}/$1; do sleep 0.02; done; }}
        case {{{{x:%g}}}} in
        2) touch {{{{study}}}}/started; await {wait_for};;
        3) await started; {FILL} touch {{{{study}}}}/full; sleep 0.5
           touch {{{{study}}}}/over; exit 1;;
        esac; echo {{{{x}}}}""", on_failure="skip")
    on_small_disk(*eval_arguments(tmp_path, [1, 2, 3]), status=1)
    assert results(on_small_disk) == {"1": "1", "2": "2"}


def test_a_true_failure_on_a_small_disk_is_one(tmp_path: Path, on_small_disk: Runner) -> None:
    write_study(tmp_path, "test {{x:%g}} != 2 && echo {{x}}", on_failure="skip")
    assert values(on_small_disk(*eval_arguments(tmp_path, [1, 2, 3]))) == [1, None, 3]


@pytest.mark.parametrize("ending", ["exit 1", "echo 0"])
def test_a_quota_is_known_by_the_solver_s_complaint(tmp_path: Path, ending: str) -> None:
    write_study(tmp_path, "test {{x:%g}} = 1 && echo 1 && exit; "
                f"echo 'write: Disk quota exceeded' >&2; {ending}", collapse="any")
    assert "quota" in evaluate(tmp_path, [1, 2], status=1).stderr
    assert [row["x"] for row in stored(tmp_path)] == ["1"]


def test_a_log_that_stops_at_a_block_is_made_again(tmp_path: Path) -> None:
    write_study(tmp_path, COUNTED + "(printf '%4090s\\n' ''; echo u = 125) >log; "
                "test $(wc -l <{{study}}/calls.log) = 2 || truncate -s 4096 log", LOG)
    assert values(evaluate(tmp_path)) == [125] and len(calls(tmp_path)) == 2
