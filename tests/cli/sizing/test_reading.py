"""What a study may say under thresholds, sweep and optimize, and how it is told when it may not."""

import pytest

from harness import tailrank, write

STUDY = {
    "parameters": "{h0: 1, limit: 2}",
    "inputs": "{h: {distribution: lognormal, mean: h0, cov: 0.1}}",
    "model": "{formula: 1 / h}",
    "thresholds": "[{above: limit, target_beta: 3}]",
    "adaptive": "{budget: 20}",
}
OVER = "over: {h0: [1, 2]}"


def write_study(folder, keys):
    write(folder / "study.yaml",
          "".join(f"{key}: {value}\n" for key, value in {**STUDY, **keys}.items() if value))


@pytest.mark.parametrize("keys, line, cause", [
    ({"thresholds": "[{above: 2, target_beta: 3, target_pf: 0.1}]"}, 4, "not both"),
    ({"thresholds": "[{above: [2, 3], target_beta: [1, 2, 3]}]"}, 4, "3 values for 2 thresholds"),
    ({"thresholds": "[{above: 2, target_beta: 38}]"}, 4, "between beta = -8 and 8"),
    ({"thresholds": "[{above: 2, target_pf: 5}]"}, 4, "target_pf"),
    ({"sweep": "{h: [1, 2]}"}, 6, "h is an input"),
    ({"sweep": "{ho: [1, 2]}"}, 6, "h0"),
    ({"sweep": "[1, 2]"}, 6, "needs a parameter and its values"),
    ({"sweep": "{h0: []}"}, 6, "has no values"),
    ({"sweep": "{h0: [1, 2, 1.0]}"}, 6, "h0 = 1 twice"),
    ({"sweep": "{h0: {from: 1, to: 2}}"}, 6, "steps"),
    ({"sweep": "{h0: {from: 1, to: 2, steps: 40}, limit: {from: 1, to: 2, steps: 40}}"}, 6, "1600"),
    ({"sweep": "{h0: [1, 2]}", "adaptive": None}, 5, "add 'adaptive"),
    ({"sweep": "{h0: [1, 2]}", "optimize": f"{{minimize: h0, {OVER}}}"}, 7, "not both"),
    ({"sweep": "{h0: [1, -2]}"}, 2, "where h0 = -2"),
    ({"sweep": "{limit: [1, 2]}", "thresholds": "[{output: usage, above: 1}]",
      "outputs": "{y: {}, usage: {formula: y / limit}}"}, 6, "limit_state: 1 - (y / limit)"),
    ({"optimize": f"{{{OVER}}}"}, 6, "minimize"),
    ({"optimize": f"{{minimize: h, {OVER}}}"}, 6, "parameters alone"),
    ({"optimize": f"{{minimize: limit, {OVER}}}"}, 6, "depends on none"),
    ({"optimize": f"{{minimize: log(h0 - 1), {OVER}}}"}, 6, "no value where h0 = 1"),
    ({"optimize": "{minimize: h0, over: {h0: [2, 1]}}"}, 6, "must be the smaller"),
    ({"optimize": "{minimize: h0, over: {h0: [1, 2, 3]}}"}, 6, "least and its largest"),
    ({"optimize": "{minimize: h0, over: {h0: [0, 2]}}"}, 2, "where h0 = 0"),
    ({"optimize": f"{{minimize: h0, {OVER}}}", "thresholds": "[{above: 2}]"}, 6, "needs a target"),
    ({"optimize": f"{{minimize: h0, {OVER}}}", "adaptive": None}, 5, "needs a budget"),
])
def test_check_names_the_line_and_the_cause(tmp_path, keys, line, cause):
    write_study(tmp_path, keys)
    done = tailrank(tmp_path, "check", "study.yaml", status=2)
    assert f"study.yaml:{line}:" in done.stderr and cause in done.stderr


def test_thresholds_may_meet_in_the_course_of_a_sweep(tmp_path):
    write_study(tmp_path, {"thresholds": "[{above: [limit, 3]}]", "sweep": "{limit: [2, 3]}"})
    tailrank(tmp_path, "check", "study.yaml")
