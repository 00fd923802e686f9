"""Whole studies whose answers are known in closed form."""

import math
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import Row, parse_csv, run_study, table, tailrank, write

PHI = NormalDist().cdf

# y is normal, with mean 0 and standard deviation 5.
LINEAR = """
    inputs:
      x: {distribution: normal, mean: 0, std: 1, count: 2}
    model: {formula: 3*x1 + 4*x2}
    """
ALL_METHODS = """
    design: {sizes: [12, 24]}
    validation: {size: 2e4}
    thresholds: [{output: y, above: [10, 15]}, {output: y, below: -12.5}]
    reliability:
      on_surrogates: [{method: mc, samples: 2e5}, {method: form}, {method: is, cov: 0.03}]
      on_model: [{method: mc}, {method: sorm}, {method: is}, {method: subset, samples: 5000}]
    """


def assert_probability(row: Row, expected: float) -> None:
    spread = 4 * float(row["cov"]) if row["cov"] else 0.005
    assert abs(math.log(float(row["pf"]) / expected)) <= spread, row


def test_every_method_finds_a_normal_tail(tmp_path: Path) -> None:
    run_study(tmp_path, LINEAR + ALL_METHODS)
    out = tmp_path / "out"
    rows = table(out, "reliability", model="original") + table(out, "reliability", model="pce")
    assert len(rows) == 3 * (5 + 2 * 3)
    for row in rows:
        assert row["status"] == "ok"
        assert_probability(row, PHI(-abs(float(row["threshold"])) / 5))
        assert row["model"] == "original" or row["model_runs"] == row["n"]

    point = table(out, "design_points", threshold=15, model="original")
    assert [float(row["x"]) for row in point] == pytest.approx([1.8, 2.4], abs=1e-3)
    assert [float(row["importance"]) for row in point] == pytest.approx([0.36, 0.64], abs=1e-3)
    indices = table(out, "sensitivity", model="pce", n=24)
    assert [float(row["total"]) for row in indices] == pytest.approx([0.36, 0.64])
    assert float(table(out, "moments", model="pce", n=24)[0]["std"]) == pytest.approx(5)
    assert float(table(out, "moments", model="original")[0]["std"]) == pytest.approx(5, rel=0.02)
    for row in table(out, "quantiles", model="pce"):
        expected = NormalDist(0, 5).inv_cdf(float(row["probability"]))
        assert float(row["value"]) == pytest.approx(expected, rel=0.03, abs=0.03)

    # Monte Carlo on the model counts the validation set's own points.
    counted = table(out, "conditional_errors", threshold=10, model="pce", n=24)[0]
    sampled = table(out, "reliability", threshold=10, model="original", method="mc")[0]
    assert int(counted["points"]) == round(float(sampled["pf"]) * 2e4)
    assert float(counted["err_conditional"]) < 1e-20


def test_tables_depend_on_the_seed_but_not_on_jobs(tmp_path: Path) -> None:
    def tables(*arguments: object) -> dict[str, bytes]:
        folder = tmp_path / "".join(map(str, arguments))
        run_study(folder, LINEAR + ALL_METHODS + "adaptive: {budget: 6}", *arguments, status=None)
        return {path.name: path.read_bytes() for path in (folder / "out/tables").iterdir()}

    alone = tables("-j", 1)
    assert alone == tables("-j", 2)
    assert alone["reliability.csv"] != tables("--seed", 2)["reliability.csv"]


def test_the_default_method_reaches_1e_minus_8(tmp_path: Path) -> None:
    run_study(tmp_path, LINEAR + """
    surrogates: {pce: {}}
    thresholds: [{output: y, above: [5, 28.06]}]
    """)
    rows = table(tmp_path / "out", "reliability")
    assert len(rows) == 2
    for row in rows:
        assert float(row["cov"]) <= 0.05
        assert_probability(row, PHI(-float(row["threshold"]) / 5))


def test_limit_states_over_outputs_and_a_correlated_resistance(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs:
          r: {distribution: normal, mean: 8, std: 1, in_model: false}
          p: {distribution: normal, mean: 2, std: 1}
          q: {distribution: normal, mean: 0, std: 1}
        correlations: {pairs: [[r, p, 0.25]]}
        model: {formula: {stress: 2*p, sway: q}}
        design: {sizes: [20]}
        surrogates: {pce: {}}
        thresholds:
          - {name: yielding, limit_state: r - stress}
          - {name: system, limit_state: "min(r - stress, 2 - sway)"}
        reliability:
          on_surrogates: {method: mc, samples: 3e5}
          on_model: {method: form}
        """)
    out = tmp_path / "out"
    # r - 2p has mean 4 and variance 1 + 4 - 2*2*0.25.
    assert len(table(out, "surrogates")) == 2
    for row in table(out, "reliability", event="yielding"):
        assert_probability(row, PHI(-2))
    assert_probability(table(out, "reliability", event="system", model="pce")[0], 1 - PHI(2) ** 2)
    point = {row["input"]: float(row["x"]) for row in table(out, "design_points", event="yielding")}
    assert list(point) == ["r", "p", "q"]
    assert point["r"] == pytest.approx(2 * point["p"], abs=1e-3)


def test_form_steps_back_into_the_models_domain(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 1, std: 1}}
        model: {formula: sqrt(x) - 0.1}
        surrogates: {}
        thresholds: [{output: y, below: 0}]
        reliability: {on_model: {method: form}}
        """)
    row, = table(tmp_path / "out", "reliability")
    assert float(row["beta"]) == pytest.approx(0.99, abs=1e-3) and row["status"] == "ok"


def test_impossible_failure_is_no_answer(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs:
          r: {distribution: uniform, lower: 2, upper: 3}
          s: {distribution: uniform, lower: 0, upper: 1}
        model: {formula: r - s}
        surrogates: {}
        thresholds: [{output: y, below: 0}]
        reliability: {on_model: [{method: form}, {method: is}, {method: mc, samples: 1e4}]}
        """, status=4)
    form, sampled, counted = table(tmp_path / "out", "reliability")
    assert form["status"] == sampled["status"] == "no_design_point"
    assert form["pf"] == sampled["pf"] == ""
    assert counted["status"] == "no_failures" and 2e-4 < float(counted["pf_high"]) < 4e-4


@pytest.mark.parametrize("method", ["form", "sorm", "is", "subset"])
@pytest.mark.parametrize("limit", [2, 6, 7])
def test_a_method_keeps_within_its_run_limit(tmp_path: Path, method: str, limit: int) -> None:
    done = run_study(tmp_path, LINEAR.replace("4*x2", "exp(x2)") + f"""
    surrogates: {{}}
    thresholds: [{{output: y, above: 20}}]
    reliability: {{on_model: {{method: {method}, max_runs: {limit}}}}}
    """, status=4)
    assert "did not converge" in done.stderr
    for row in table(tmp_path / "out", "reliability"):
        assert row["status"] == "unconverged" and int(row["model_runs"]) <= limit


def test_a_constant_response(tmp_path: Path) -> None:
    run_study(tmp_path, LINEAR.replace("3*x1 + 4*x2", "192.53") + """
    validation: {size: 100}
    thresholds: [{output: y, above: [100, 200]}]
    """)
    out = tmp_path / "out"
    assert {(row["mean"], row["std"]) for row in table(out, "moments")} == {("192.53", "0")}
    for row in table(out, "sensitivity"):
        assert row["first"] == row["total"] == "" and "constant" in row["note"]
    assert {row["pf"] for row in table(out, "reliability", threshold=100)} == {"1"}
    assert {row["status"] for row in table(out, "reliability", threshold=200)} == {"no_failures"}


def test_a_poor_surrogate_says_so(tmp_path: Path) -> None:
    done = run_study(tmp_path, LINEAR.replace("3*x1 + 4*x2", "x1 + 3*sin(20*x2)") + """
    design: {sizes: [40]}
    thresholds: [{output: y, above: [0.5, 7]}]
    reliability: {on_surrogates: {method: mc, samples: 1e5}}
    """)
    rows = table(tmp_path / "out", "reliability")
    assert {row["status"] for row in rows} == {"poor_surrogate"}
    assert "extrapolate" in done.stderr


def test_estimates_that_disagree_are_named(tmp_path: Path) -> None:
    done = run_study(tmp_path, LINEAR.replace("3*x1 + 4*x2", "exp(x1) + x2/10") + """
    surrogates: {pce: {degree: 2}}
    thresholds: [{output: y, above: 20}]
    reliability: {on_model: {method: form}}
    """)
    assert "the estimates for y above 20 disagree" in done.stderr


def test_failed_runs_stand_beside_what_they_touch(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model: {formula: x + 0*sqrt(x + 1.5), on_failure: skip}
        design: {sizes: [63]}
        validation: {size: 2e4}
        thresholds: [{output: y, above: 2}]
        reliability: {on_model: {method: mc}, on_surrogates: {method: mc, samples: 1e4}}
        """)
    # The design is the 64ths of probability, four of which lie below PHI(-1.5).
    assert {row["failed_runs"] for row in table(tmp_path / "out", "surrogates")} == {"4"}
    assert table(tmp_path / "out", "reliability", model="lra")[0]["failed_runs"] == "4"
    row, = table(tmp_path / "out", "reliability", model="original")
    assert float(row["pf_low"]) < PHI(-2) and float(row["pf_high"]) > PHI(-2) + PHI(-1.5)


def test_adaptive_alone_runs_only_its_budget(tmp_path: Path) -> None:
    study = LINEAR + """
    thresholds: [{output: y, above: 20}]
    adaptive: {budget: %d}
    """
    run_study(tmp_path, study % 12, status=None)
    first = parse_csv(tailrank(tmp_path, "runs", "out").stdout)
    run_study(tmp_path, study % 20)
    stored = parse_csv(tailrank(tmp_path, "runs", "out").stdout)
    assert len(stored) == 20 and stored[:12] == first
    row, = table(tmp_path / "out", "reliability")
    assert (row["model"], row["n"], row["model_runs"]) == ("adaptive", "20", "20")
    assert float(row["pf_low"]) < PHI(-4) < float(row["pf_high"])
    indices = table(tmp_path / "out", "sensitivity")
    assert [float(row["first"]) for row in indices] == pytest.approx([0.36, 0.64], abs=0.03)


def test_adaptive_starts_from_a_file_of_runs(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", LINEAR)
    write(tmp_path / "points.csv", tailrank(tmp_path, "sample", "study.yaml", "-n", 15).stdout)
    write(tmp_path / "runs.csv", tailrank(tmp_path, "eval", "study.yaml", "points.csv").stdout)
    run_study(tmp_path, LINEAR + """
    design: {file: runs.csv}
    surrogates: {}
    thresholds: [{output: y, above: 20}]
    adaptive: {budget: 6}
    """)
    row, = table(tmp_path / "out", "reliability")
    assert (row["n"], row["model_runs"]) == ("21", "6")
    assert_probability(row, PHI(-4))
