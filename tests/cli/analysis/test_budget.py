"""What an adaptive study pays for after edits, restarts and other arithmetic."""

import re
import sqlite3
from contextlib import closing
from math import log, sqrt
from pathlib import Path

import pytest

from harness import parse_csv, run_study, table, tailrank, write

BEAM = """
    inputs:
      P: {distribution: lognormal, mean: 10, cov: 0.2}
      E: {distribution: lognormal, mean: 200, cov: 0.05}
      h: {distribution: lognormal, mean: 0.3, cov: 0.04}
      L: {distribution: constant, value: 2}
    model:
      command: >-
        test -e {{study}}/stop && test $(wc -l < {{study}}/log) -ge $(cat {{study}}/stop) && exit 1;
        echo run >> {{study}}/log;
        awk 'BEGIN { printf "u %.9g\\ns %.9g\\n", {{P}} * {{L}}^3 / {{E}} / {{h}}^3,
        {{P}} * {{L}} / {{h}}^2 }'
    outputs:
      u: {match: 'u (\\S+)'}
    thresholds:
      - {output: u, above: 32}
    adaptive: {budget: 30}
    """


def paid(folder: Path) -> int:
    return len((folder / "log").read_text().split()) if (folder / "log").exists() else 0


def edited(study: str, old: str, new: str) -> str:
    assert old in study
    return study.replace(old, new)


def deflection_beta(threshold: float, load_cov: float = 0.2) -> float:
    """A product of powers of lognormal variables is lognormal."""
    factors = [(10, load_cov, 1), (200, 0.05, -1), (0.3, 0.04, -3)]
    mean = log(8) + sum(k * (log(m) - log(1 + v * v) / 2) for m, v, k in factors)
    return (log(threshold) - mean) / sqrt(sum(k * k * log(1 + v * v) for _, v, k in factors))


def seconds(duration: str) -> float:
    units = {"ms": 1e-3, "s": 1, "min": 60}
    return sum(float(n) * units[unit] for n, unit in re.findall(r"([\d.]+) (\w+)", duration))


def tables(results: Path) -> dict[str, str]:
    return {path.name: path.read_text() for path in (results / "tables").glob("*.csv")}


def test_six_edits_cost_at_most_twenty_runs(tmp_path: Path) -> None:
    run_study(tmp_path, BEAM)
    assert paid(tmp_path) == 30
    study = BEAM
    for old, new, beta in [
            ("above: 32", "above: 35", deflection_beta(35)),
            ("mean: 10, cov: 0.2", "mean: 10, cov: 0.23", deflection_beta(35, 0.23)),
            ("    thresholds:", "      s: {match: 's (\\S+)'}\n    thresholds:", None),
            ("    adaptive:", "    seed: 5\n    adaptive:", deflection_beta(35, 0.23)),
            ("    seed:", "      - {name: yielding, limit_state: 480 - s}\n    seed:", None),
            ("480 - s}", "f - s}", None)]:
        study = edited(study, old, new)
        if "f - s" in study:
            study = edited(study, "    model:", "      f: {distribution: lognormal, mean: 500, "
                           "cov: 0.07, in_model: false}\n    model:")
        run_study(tmp_path, study)
        answers = table(tmp_path / "out", "answer")
        assert {row["status"] for row in answers} == {"ok"}
        assert beta is None or float(answers[0]["beta"]) == pytest.approx(beta, rel=0.01)
    assert paid(tmp_path) <= 50


def test_other_arithmetic_costs_no_run(tmp_path: Path) -> None:
    study = edited(BEAM, "budget: 30", "budget: 60, precision: 0.01")
    run_study(tmp_path, study)
    before = paid(tmp_path)
    assert before < 60
    tailrank(tmp_path, "run", "study.yaml", "-o", "out", env={
        "OPENBLAS_CORETYPE": "Sandybridge", "GLIBC_TUNABLES": "glibc.cpu.hwcaps=-FMA,-AVX2"})
    assert paid(tmp_path) == before


def test_interruptions_leave_no_trace(tmp_path: Path) -> None:
    study = edited(BEAM, "budget: 30}", "budget: 24, batch: 4}\n    validation: 12")
    write(tmp_path / "study.yaml", study)
    tailrank(tmp_path, "run", "study.yaml", "-o", "whole", "-j", 1)
    (tmp_path / "log").write_text("")
    for runs in (5, 14, 29):
        write(tmp_path / "stop", str(runs))
        tailrank(tmp_path, "run", "study.yaml", "-o", "out", "-j", 3, status=3)
    (tmp_path / "stop").unlink()
    tailrank(tmp_path, "run", "study.yaml", "-o", "out", "-j", 2)
    assert paid(tmp_path) == 36
    assert tables(tmp_path / "out") == tables(tmp_path / "whole")


def test_the_budget_holds_when_the_stored_runs_are_not_those_proposed(tmp_path: Path) -> None:
    write(tmp_path / "log", "")
    write(tmp_path / "stop", "17")
    run_study(tmp_path, BEAM, "-j", 1, status=3)
    (tmp_path / "stop").unlink()
    run_study(tmp_path, edited(BEAM, "budget: 30", "budget: 30, batch: 7"))
    assert paid(tmp_path) == 30


def test_a_budget_of_zero_answers_from_any_stored_runs(tmp_path: Path) -> None:
    nothing = edited(BEAM, "budget: 30", "budget: 0")
    run_study(tmp_path, nothing, status=4)
    assert "Raise `adaptive.budget`" in table(tmp_path / "out", "answer")[0]["next_step"]
    run_study(tmp_path, edited(BEAM, "adaptive: {budget: 30}",
                               "surrogates: {}\n    validation: 60"))
    run_study(tmp_path, nothing + "validation: 60", status=None)
    answer, = table(tmp_path / "out", "answer")
    assert paid(tmp_path) == 60 and answer["model_runs"] == "60"
    assert float(answer["beta"]) == pytest.approx(deflection_beta(32), rel=0.02)
    # It has learnt every point of the validation set.
    assert table(tmp_path / "out", "surrogates")[0]["err_validation"] == ""


def test_runs_with_another_constant_are_left_out(tmp_path: Path) -> None:
    run_study(tmp_path, BEAM)
    done = run_study(tmp_path, edited(BEAM, "value: 2}", "value: 1.9}"))
    assert paid(tmp_path) == 60 and "30 stored runs are left out" in done.stderr
    assert float(table(tmp_path / "out", "answer")[0]["beta"]) == pytest.approx(
        deflection_beta(32 * (2 / 1.9) ** 3), rel=0.01)


def test_a_raised_budget_is_spent_even_after_a_free_edit(tmp_path: Path) -> None:
    run_study(tmp_path, BEAM)
    study = edited(BEAM, "above: 32", "above: 31")
    run_study(tmp_path, study)
    run_study(tmp_path, edited(study, "budget: 30", "budget: 32"))
    assert paid(tmp_path) == 62


def test_an_asynchronous_design_keeps_to_its_budget(tmp_path: Path) -> None:
    study = edited(BEAM, "budget: 30", "budget: 30, asynchronous: true")
    for _ in range(2):
        run_study(tmp_path, study, "-j", 4)
        assert paid(tmp_path) == 30
        answer, = table(tmp_path / "out", "answer")
        assert float(answer["beta"]) == pytest.approx(deflection_beta(32), rel=0.01)


def test_check_prices_an_edit_and_follows_the_batches(tmp_path: Path) -> None:
    def price(study: str, *flags: object) -> str:
        write(tmp_path / "edit.yaml", study)
        return tailrank(tmp_path, "check", "edit.yaml", "-o", "out", *flags).stdout

    text = price(edited(BEAM, "echo run", "sleep 0.2; echo run"), "-j", 8)
    each, total = map(seconds, re.search(r"took (.*?), .* about (.*?), ", text).groups())
    assert total > 12 * each and "asynchronous" in text
    run_study(tmp_path, BEAM)
    stored = tailrank(tmp_path, "runs", "out").stdout
    assert "30 stored runs will serve" in price(BEAM) and " 0  in all" in price(BEAM)
    assert "10  in all" in price(edited(BEAM, "budget: 30", "budget: 40"))
    assert "30  in all, at most" in price(edited(BEAM, "above: 32", "below: 6"))
    assert "\n0 stored runs will serve" in price(edited(BEAM, "value: 2}", "value: 3}"))
    assert tailrank(tmp_path, "runs", "out").stdout == stored and len(parse_csv(stored)) == 30
    nearby = edited(BEAM, "above: 32", "above: 31")
    assert (" 0  in all" in price(nearby)) == ("runs: 0 new" in run_study(tmp_path, nearby).stderr)


def test_an_earlier_report_does_not_pass_for_the_current_one(tmp_path: Path) -> None:
    run_study(tmp_path, BEAM)
    write(tmp_path / "out/tables/mine.csv", "a\n")
    write(tmp_path / "stop", "0")
    study = edited(BEAM, "value: 2}", "value: 2.1}")
    run_study(tmp_path, study, status=3)
    assert not (tmp_path / "out/report.html").exists()
    assert [path.name for path in (tmp_path / "out/tables").iterdir()] == ["mine.csv"]
    assert (tmp_path / "out/earlier/report.html").exists()
    (tmp_path / "stop").unlink()
    run_study(tmp_path, study)
    assert (tmp_path / "out/report.html").exists() and not (tmp_path / "out/earlier").exists()


def test_a_series_gives_the_probability_at_each_time_and_up_to_it(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 2}}
        model:
          command: >-
            awk 'BEGIN { print "time,y"; for (t = 0; t < 5; t++)
            printf "%d,%.9g\\n", 10 * t, {{x1}} * cos(t * 0.7) + {{x2}} * sin(t * 0.7) }'
        outputs: {y: {column: y, take: max, along: time}}
        thresholds: [{above: 3}]
        adaptive: {budget: 25}
        """)
    rows = table(tmp_path / "out", "series")
    assert [row["along"] for row in rows] == ["0", "10", "20", "30", "40"]
    # Each element is standard normal.
    assert [float(row["pf"]) for row in rows] == pytest.approx([1.35e-3] * 5, rel=0.15)
    assert float(rows[-1]["pf_cumulative"]) == pytest.approx(
        float(table(tmp_path / "out", "answer")[0]["pf"]), rel=0.1)


def test_the_runs_of_release_1_count_against_the_budget(tmp_path: Path) -> None:
    """That release named no payer and kept no notes, so only its tables say that it finished."""
    study = edited(BEAM, "budget: 30", "budget: 60, precision: 0.02")
    run_study(tmp_path, study)
    before = paid(tmp_path)
    with closing(sqlite3.connect(tmp_path / "out/runs.sqlite")) as store, store:
        store.executescript("UPDATE runs SET payer = NULL; DELETE FROM notes")
    run_study(tmp_path, study, status=None)
    run_study(tmp_path, study, status=None)
    assert paid(tmp_path) == before < 60
    run_study(tmp_path, edited(BEAM, "budget: 30", f"budget: {before + 3}"), status=None)
    assert paid(tmp_path) == before + 3


def test_retrying_runs_without_a_result_pays_for_those_alone(tmp_path: Path) -> None:
    """An outage takes the 14th and 15th runs. Their points have been counted once already."""
    study = edited(BEAM, "        awk",
                   "        case $(wc -l < {{study}}/log) in 14|15) exit 1;; esac;\n        awk")
    study = edited(study, "    outputs:", "      on_failure: skip\n    outputs:")
    run_study(tmp_path, study, "-j", 1, status=None)
    run_study(tmp_path, study, status=None)
    assert (paid(tmp_path), table(tmp_path / "out", "answer")[0]["failed_runs"]) == (30, "2")
    for _ in range(2):
        run_study(tmp_path, study, "--retry-failed", status=None)
        answer, = table(tmp_path / "out", "answer")
        assert (paid(tmp_path), answer["model_runs"], answer["failed_runs"]) == (32, "30", "0")


def test_slots_that_wait_for_a_slow_run_are_pointed_out(tmp_path: Path) -> None:
    """One run is slow, so that seven slots stand idle however busy the machine is."""
    study = edited(BEAM, "        awk", "        mkdir {{study}}/slow && sleep 4;\n        awk")
    done = run_study(tmp_path, edited(study, "budget: 30", "budget: 8"), "-j", 8, status=None)
    assert "slots stood idle" in done.stderr and "`asynchronous: true`" in done.stderr
    done = run_study(tmp_path, edited(study, "budget: 30", "budget: 10"), "-j", 1, status=None)
    assert "idle" not in done.stderr


def test_only_the_runs_that_were_learnt_are_left_out_of_the_validation(tmp_path: Path) -> None:
    """All inputs lie between 0 and 1, so only their fractions tell the runs apart."""
    study = """
        inputs: {x: {distribution: uniform, lower: 0, upper: 1, count: 2}}
        model: {formula: x1 + x2}
        thresholds: [{above: 1.9}]
        adaptive: {budget: 20}
        """
    run_study(tmp_path, study, status=None)
    run_study(tmp_path, edited(study, "1.9", "1.8") + "validation: 100", status=None)
    assert float(table(tmp_path / "out", "surrogates")[0]["err_validation"]) < 0.01
