"""What can be seen of a study from outside, and what a reader cannot do to it."""

import signal
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from harness import tailrank
from solvers import (COUNTED, calls, eval_arguments, evaluate, launch, stored, values, wait_until,
                     write_study)

RUN = ("run", "study.yaml", "-o", "out", "-j", "1")
STUDY = {"design": {"sizes": [8]}, "surrogates": {"pce": {"degree": 1}},
         "thresholds": [{"output": "y", "above": [7]}],
         "reliability": {"on_surrogates": {"method": "mc", "samples": 10000}}}
FOURTH_WAITS = COUNTED + ("until test $(wc -l <{{study}}/calls.log) -lt 4 -o -e {{study}}/gate; "
                          "do sleep 0.02; done; echo {{x}}")


def status(folder: Path) -> str:
    return tailrank(folder, "status", "out").stdout


@pytest.mark.parametrize("sent", [signal.SIGINT, signal.SIGKILL])
def test_status_follows_a_study(tmp_path: Path, sent: int) -> None:
    write_study(tmp_path, FOURTH_WAITS, None, STUDY)
    assert "not the results folder" in tailrank(tmp_path, "status", "out", status=2).stderr
    with launch(tmp_path, *RUN) as runner:
        wait_until(lambda: len(calls(tmp_path)) == 4 and "3 of 8, about" in status(tmp_path))
        assert "is running" in status(tmp_path) and "3 stored" in status(tmp_path)
        runner.send_signal(sent)
        message = runner.communicate()[1]
    assert sent == signal.SIGKILL or "3 finished runs are safe in out. To go on" in message
    assert "was interrupted" in status(tmp_path) and "running" not in status(tmp_path)
    (tmp_path / "gate").touch()
    tailrank(tmp_path, *RUN)
    assert "finished" in status(tmp_path) and "8 stored" in status(tmp_path)
    assert "Estimates\n" in status(tmp_path)


@pytest.mark.parametrize("name", ["study.yaml", "deck [1]=.tpl"])
def test_status_does_not_pass_off_results_from_before_an_edit(tmp_path: Path, name: str) -> None:
    (tmp_path / "deck [1]=.tpl").write_text("{{x}}\n")
    write_study(tmp_path, "cat deck", None, STUDY, templates={"deck": "deck [1]=.tpl"})
    tailrank(tmp_path, *RUN)
    assert "modified" not in status(tmp_path)
    with (tmp_path / name).open("a") as file:
        file.write("\n")
    assert f"{name} has been modified" in status(tmp_path)


def test_status_names_the_error_that_stopped_a_study(tmp_path: Path) -> None:
    write_study(tmp_path, "exit 7 # {{x}}", None, STUDY)
    tailrank(tmp_path, *RUN, status=3)
    assert "exit status 7" in status(tmp_path) and "1 of them without a result" in status(tmp_path)


def test_an_open_cursor_holds_up_nothing_and_loses_nothing(tmp_path: Path) -> None:
    write_study(tmp_path, COUNTED + "until test {{x:%g}} != 9 -o -e {{study}}/gate; "
                "do sleep 0.02; done; echo {{x}}")
    evaluate(tmp_path, [1, 2, 3])
    path = tmp_path / "out" / "runs.sqlite"
    with closing(sqlite3.connect(path)) as notebook:
        cursor = notebook.execute("SELECT id FROM runs")
        cursor.fetchone()
        with launch(tmp_path, *eval_arguments(tmp_path, [4, 5, 9]), "-j", "1") as runner:
            wait_until(lambda: "9" in calls(tmp_path))
            runner.kill()
            assert "holds" in runner.communicate()[1]
        assert len(stored(tmp_path)) == 5
        assert values(evaluate(tmp_path, range(1, 7))) == list(range(1, 7))
        assert cursor.fetchall() == [(2,), (3,)]
        evaluate(tmp_path)
        assert notebook.execute("SELECT count(*) FROM runs").fetchall() == [(6,)]
    assert sorted(calls(tmp_path)) == list("1234569")
    assert [file.name for file in path.parent.glob("runs.sqlite*")] == ["runs.sqlite"]
