"""A run that collapses has failed every event, in every method."""

from pathlib import Path
from statistics import NormalDist

import pytest

from harness import run_study, table

PHI = NormalDist().cdf
# The solver gives way beyond b = 1.5, where the output itself is far from either threshold.
GIVES_WAY = """
    inputs: {a: {distribution: normal, mean: 0, std: 1}, b: {distribution: normal, mean: 0, std: 1}}
    model: {formula: a + 0*sqrt(1.5 - b), collapse: any}
    thresholds: [{output: y, above: 2.5}, {output: y, below: -3}]
    """
TRUTHS = [1 - PHI(1.5) * PHI(2.5), 1 - PHI(1.5) * PHI(3)]


@pytest.mark.parametrize("methods", [
    "surrogates: {}\n    reliability: {on_model: {method: mc, samples: 2e4}}",
    "surrogates: {}\n    reliability: {on_model: {method: subset, samples: 1e4}}",
    "surrogates: {}\n    reliability: {on_model: {method: is, cov: 0.04}}",
    "surrogates: {}\n    validation: 2e4",
    "adaptive: {budget: 60}"])
def test_a_collapse_fails_events_on_either_side(tmp_path: Path, methods: str) -> None:
    run_study(tmp_path, GIVES_WAY + methods, status=None)
    answers = table(tmp_path / "out", "answer")
    assert [float(row["pf"]) for row in answers] == pytest.approx(TRUTHS, rel=0.15)
    assert {row["failed_runs"] for row in answers} == {"0"}


def test_polynomials_cannot_know_of_a_collapse_and_say_so(tmp_path: Path) -> None:
    done = run_study(tmp_path, GIVES_WAY + """design: {sizes: [64]}
    reliability: {on_surrogates: {method: mc, samples: 1e5}}
    """)
    rows = table(tmp_path / "out", "reliability")
    assert {(row["status"], row["evidence"]) for row in rows} == {
        ("poor_surrogate", "contradicted")}
    for answer, truth in zip(table(tmp_path / "out", "answer"), TRUTHS):
        assert float(answer["pf_low"]) < truth < float(answer["pf_high"])
    assert "leave such runs out" in done.stderr
