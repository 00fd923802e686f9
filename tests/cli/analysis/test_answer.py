"""The summary of studies that invite a confident wrong answer."""

from pathlib import Path
from statistics import NormalDist

import pytest

from harness import run_study, table, tailrank, write

PHI = NormalDist().cdf
TWO_INPUTS = """
    inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
    """
# A design of 30 points never meets the kink, and fits the rest exactly.
LATE_KINK = TWO_INPUTS + """
    model: {formula: "x1 + x2 + max(0, 5*(x1 - 2.6))"}
    design: {sizes: [30]}
    thresholds: [{name: margin, limit_state: 5.5 - y}]
    reliability: {on_surrogates: {method: mc, samples: 5e5}}
    """


def answers(summary: str) -> list[str]:
    """The rows under the heads of the table of probabilities."""
    return summary.partition("most trusted estimates\n")[2].splitlines()[1:]


@pytest.mark.parametrize("methods, is_unbounded", [
    ("{on_model: {method: form}}", True),
    ("{on_model: {method: sorm}}", True),
    ("{on_surrogates: {method: form}}", True),
    ("{on_model: [{method: form}, {method: is}]}", False)])
def test_form_and_sorm_have_no_error_bound(tmp_path: Path, methods: str,
                                           is_unbounded: bool) -> None:
    done = run_study(tmp_path, TWO_INPUTS + f"""
    model: {{formula: x1 + x2}}
    surrogates: {{pce: {{}}}}
    thresholds: [{{output: y, above: 3}}]
    reliability: {methods}
    """)
    assert ("no error bound" in done.stdout) == is_unbounded


def test_a_small_design_that_fits_itself_is_not_the_answer(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + """
    model: {formula: "x1 + x2 + max(0, 2*(x1 - 1.4))"}
    design: {sizes: [8, 200]}
    thresholds: [{output: y, above: 6}]
    reliability: {on_surrogates: {method: mc, samples: 1e5}}
    """)
    assert "N = 200" in answers(done.stdout)[0]


def test_sampling_that_misses_a_region_is_not_the_answer(tmp_path: Path) -> None:
    done = run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 16}}
        model: {formula: "min(3 - x1, 10*(2.7 - (x2+x3+x4+x5+x6+x7+x8+x9+x10)/3))"}
        surrogates: {}
        thresholds: [{output: y, below: 0}]
        reliability: {on_model: [{method: is, cov: 0.05}, {method: mc, samples: 2e4}]}
        """)
    low, _, high = answers(done.stdout)[0].split()[4:7]
    assert float(low) < 1 - PHI(3) * PHI(2.7) < float(high)


def test_the_validation_set_contradicts_a_surrogate(tmp_path: Path) -> None:
    done = run_study(tmp_path, LATE_KINK + "validation: {size: 1e5}")
    counted, fitted = answers(done.stdout)[:2]
    assert counted.endswith("Validation set")
    assert float(counted.split()[1]) > 10 * float(fitted.split()[1])


def test_a_limit_state_beyond_the_design_is_warned_of(tmp_path: Path) -> None:
    done = run_study(tmp_path, LATE_KINK)
    assert "margin fails too rarely for the design" in done.stderr
    assert "read the warning" in done.stdout


def test_the_moments_of_a_poor_surrogate_are_warned_of(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + "model: {formula: sin(30*x1*x2)}")
    assert "Do not rely on its moments" in done.stderr


def test_thresholds_that_nothing_estimates_are_warned_of(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + """
    model: {formula: x1 + x2}
    surrogates: {}
    thresholds: [{output: y, above: 3}]
    """)
    assert "nothing estimates their probabilities" in done.stderr


def test_a_constant_surrogate_says_how_little_its_runs_show(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + """
    model: {formula: "x1 + x2 > 4 ? 1 : 0"}
    design: {sizes: [50]}
    """)
    assert f"probability of up to {1 - 0.025 ** (1 / 50):.2g}" in done.stderr


def test_failed_runs_point_to_the_intervals_upper_end(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + """
    model: {formula: x1 + x2 + 0*sqrt(3.1 - x1 - x2), on_failure: skip}
    surrogates: {}
    thresholds: [{output: y, above: 3}]
    reliability: {on_model: {method: mc, samples: 2e4}}
    """, status=4)
    assert "take the interval's upper end" in done.stdout
    answer, = table(tmp_path / "out", "answer")
    assert answer["status"] == "unconverged" and "`collapse`" in answer["next_step"]


def test_a_sample_cut_short_has_not_converged(tmp_path: Path) -> None:
    done = run_study(tmp_path, TWO_INPUTS + """
    model: {formula: x1 + x2}
    surrogates: {}
    thresholds: [{output: y, above: 1}]
    reliability: {on_model: {method: mc, samples: 1e6, max_runs: 1000}}
    """, status=4)
    assert table(tmp_path / "out", "answer")[0]["status"] == "unconverged"
    assert "`max_runs`" in done.stdout


def test_validation_finds_the_mode_that_the_adaptive_design_missed(tmp_path: Path) -> None:
    done = run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 6}}
        model: {formula: "(x5 > 1.5 && x5 < 1.7 && x6 > 0.5) ? -1 : 4 - x1"}
        thresholds: [{below: 0}]
        adaptive: {budget: 20}
        validation: {size: 2e4}
        """, status=None)
    answer, = table(tmp_path / "out", "answer")
    truth = (PHI(1.7) - PHI(1.5)) * PHI(-0.5)
    assert float(answer["pf"]) == pytest.approx(truth, rel=0.25) and answer["model"] == "original"
    assert table(tmp_path / "out", "reliability")[0]["evidence"] == "contradicted"
    assert "contradict the estimate" in done.stderr


def test_methods_run_on_the_adaptive_surrogate_where_named(tmp_path: Path) -> None:
    run_study(tmp_path, TWO_INPUTS + """
    model: {formula: x1 + x2}
    thresholds: [{above: 4}]
    adaptive: {budget: 20}
    reliability: {on_surrogates: form}
    """)
    form, = table(tmp_path / "out", "reliability", model="adaptive", method="form")
    assert float(form["beta"]) == pytest.approx(4 / 2 ** 0.5, rel=0.01)
    assert form["evidence"] == "unbounded"
    assert table(tmp_path / "out", "answer")[0]["method"] == "adaptive"


@pytest.mark.parametrize("target, method, verdict, status", [
    ("target_beta: 2.5", "is", "met", 0), ("target_pf: 1e-3", "is", "missed", 5),
    ("target_beta: 2.83", "is", "undecided", 0), ("target_beta: 3.5", "form", "undecided", 0)])
def test_a_target_gets_a_verdict_and_an_exit_status(tmp_path: Path, target: str, method: str,
                                                    verdict: str, status: int) -> None:
    done = run_study(tmp_path, TWO_INPUTS + f"""
    model: {{formula: x1 + x2}}
    surrogates: {{}}
    thresholds: [{{output: y, above: 4, {target}}}]
    reliability: {{on_model: {method}}}
    """, status=status)
    assert table(tmp_path / "out", "answer")[0]["verdict"] == verdict
    assert verdict in answers(done.stdout)[0].split()


def test_an_unbounded_estimate_shows_no_interval(tmp_path: Path) -> None:
    done = run_study(tmp_path, LATE_KINK)
    assert " to " not in answers(done.stdout)[0] and "unbounded" in answers(done.stdout)[0]
    assert "add `adaptive`" in " ".join(done.stdout.split())


def test_a_stored_run_far_out_in_an_input_is_named(tmp_path: Path) -> None:
    write(tmp_path / "runs.csv", "t,y\n0.3,1.3\n30,31\n1,2\n2,3\n0.6,1.6\n")
    done = run_study(tmp_path, """
        inputs: {t: {distribution: exponential, rate: 1}}
        design: {file: runs.csv}
        """)
    assert "in run 2, t lies at the very end" in done.stderr


def test_the_tail_plot_says_when_it_shows_only_the_design(tmp_path: Path) -> None:
    run_study(tmp_path, TWO_INPUTS + """
    model: {formula: x1 + x2}
    surrogates: {pce: {}}
    validation: {size: 20}
    thresholds: [{output: y, above: 6}]
    reliability: {on_surrogates: {method: form}}
    """)
    assert "where it looks its best" in (tmp_path / "out/plots/y-tail.gp").read_text("utf-8")


def test_a_run_counts_its_new_and_stored_runs(tmp_path: Path) -> None:
    study = TWO_INPUTS + """
    model: {formula: x1 + x2}
    design: {sizes: [%d]}
    """
    assert "10 new, 0 from the store" in run_study(tmp_path, study % 10).stderr
    assert "5 new, 10 from the store" in run_study(tmp_path, study % 15).stderr


def test_check_counts_shared_runs_once(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", TWO_INPUTS + """
    model: {formula: x1 + x2}
    design: {sizes: [20]}
    validation: {size: 1000}
    thresholds: [{output: y, above: 3}]
    reliability: {on_model: {method: mc}}
    """)
    assert "1020  in all" in tailrank(tmp_path, "check", "study.yaml").stdout


def test_a_stored_run_of_another_study_contradicts_an_estimate(tmp_path: Path) -> None:
    study = """
    inputs: {x: {distribution: normal, mean: 0, std: 1, count: 3}}
    model: {formula: "(x2 > 1 && x2 < 1.3 && x3 > 0.4 && x3 < 0.7) ? -1 : 4 - x1"}
    surrogates: {}
    thresholds: [{output: y, below: 0}]
    """
    run_study(tmp_path, study + "reliability: {on_model: form}")
    assert table(tmp_path / "out", "answer")[0]["evidence"] == "unbounded"
    run_study(tmp_path, study + "validation: {size: 1000, store: true}")
    run_study(tmp_path, study + "reliability: {on_model: form}", status=4)
    assert table(tmp_path / "out", "answer")[0]["evidence"] == "contradicted"


def test_with_a_discrete_input_form_declines_and_sampling_serves(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs:
          n: {distribution: discrete, values: [2, 3, 4], probabilities: [0.02, 0.18, 0.8]}
          P: {distribution: normal, mean: 10, std: 2}
        model: {formula: P / n}
        surrogates: {}
        thresholds: [{output: y, above: 7}]
        reliability: {on_model: [form, is]}
        """, status=4)
    form, sampled = table(tmp_path / "out", "reliability")
    assert (form["status"], form["model_runs"], sampled["status"]) == ("not_applicable", "0", "ok")
    assert float(sampled["pf"]) == pytest.approx(0.02 * PHI(-2), rel=0.15)


def test_a_design_that_lacks_a_discrete_value_is_poor(tmp_path: Path) -> None:
    done = run_study(tmp_path, """
        inputs:
          n: {distribution: discrete, values: [2, 3, 4], probabilities: [0.002, 0.198, 0.8]}
          P: {distribution: normal, mean: 10, std: 2}
        model: {formula: P / n}
        thresholds: [{output: y, above: 5}]
        reliability: {on_surrogates: {method: mc, samples: 1e5}}
        """)
    assert table(tmp_path / "out", "answer")[0]["status"] == "poor_surrogate"
    assert "n is 2 with a probability of 0.002" in done.stderr
