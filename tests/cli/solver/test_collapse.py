"""Which ways of ending count as a collapse of the structure."""

from pathlib import Path
from typing import Any

import pytest

from harness import parse_csv, tailrank, write
from solvers import evaluate, write_study

MESSAGE = {"match": "^too many cutbacks"}


@pytest.mark.parametrize("rule, ending, status", [
    ("any", "exit 201", "collapsed"), ("any", "echo NaN", "collapsed"), ("any", ":", "collapsed"),
    ("any", "kill -FPE $$", "collapsed"), ("any", "kill -KILL $$", "failed"),
    ("any", "exit 127", "failed"), ("any", "exit 124", "failed"), ("any", "exit 143", "failed"),
    ({"exit": [201, 255]}, "echo 1; exit 255", "collapsed"), ({"exit": 201}, "exit 1", "failed"),
    (MESSAGE, "echo too many cutbacks; echo 1.5", "collapsed"),
    (MESSAGE, "echo too many cutbacks >&2; exit 1", "collapsed"), (MESSAGE, "exit 1", "failed"),
    ({**MESSAGE, "file": "log"}, "echo too many cutbacks > log", "collapsed"),
    ({**MESSAGE, "file": "log"}, "echo too many cutbacks; echo 1.5", "ok"),
    ({**MESSAGE, "exit": 201}, "echo too many cutbacks; exit 1", "failed")])
def test_endings(tmp_path: Path, rule: Any, ending: str, status: str) -> None:
    write_study(tmp_path, "if test {{x}} = 1.0; then echo 1; else " + ending + "; fi",
                collapse=rule, on_failure="skip")
    assert [row["status"] for row in parse_csv(evaluate(tmp_path, [1, 2]).stdout)] == ["ok", status]


@pytest.mark.parametrize("model, cause", [
    ("command: m, collapse: true", "must be any"), ("command: m, collapse: {}", "must be any"),
    ("command: m, collapse: {exit: 0}", "exit"), ("command: m, collapse: {match: (}", "pattern"),
    ("command: m, collapse: {file: log, exit: 1}", "no match"),
    ("formula: x, collapse: {exit: 1}", "only 'collapse: any'")])
def test_a_wrong_rule_is_refused(tmp_path: Path, model: str, cause: str) -> None:
    write(tmp_path / "study.yaml",
          f"inputs: {{x: {{distribution: normal, mean: 0, std: 1}}}}\nmodel: {{{model}}}")
    assert cause in tailrank(tmp_path, "check", "study.yaml", status=2).stderr


def test_check_does_not_pass_a_model_that_collapses_at_the_medians(tmp_path: Path) -> None:
    write_study(tmp_path, "echo {{x}}", {"y": {"match": "u = (.*)"}}, collapse="any")
    tailrank(tmp_path, "check", "study.yaml", status=3, env={"TMPDIR": str(tmp_path)})
