"""Numbers into a solver: formulas in markers, and formats held against their inputs."""

import math
from pathlib import Path
from statistics import NormalDist

import pytest

from harness import parse_csv, run_study, table, tailrank, write

INPUTS = """
parameters: {n: 12, g: 9.81}
inputs:
  P: {distribution: normal, mean: 80000, std: 7000}
  A: {distribution: normal, mean: 2, std: 0.05}
  t: {distribution: lognormal, mean: 0.012, std: 0.001}
  L: 3.0
  E: 210e9
  I: {formula: A^3 / 4}
model:
  command: cat deck >> {{study}}/decks; echo 1
  templates: {deck: deck.tpl}
"""


def fill(folder: Path, template: str, P: float = 80000, status: int = 0) -> tuple[str, str]:
    """The deck that the solver got, and the messages."""
    write(folder / "study.yaml", INPUTS)
    write(folder / "points.csv", f"P,A,t\n{P},2,0.00001\n")
    (folder / "deck.tpl").write_text(template)
    done = tailrank(folder, "eval", "study.yaml", "points.csv", status=status)
    decks = folder / "decks"
    return decks.read_text() if decks.exists() else "", done.stderr


@pytest.mark.parametrize("template, deck", [
    ("{{A}} {{A/2}} {{ -P:%10.3E }} {{I}}", "2.0 1.0 -8.000E+04 2.0"),
    ("{{L}} {{E}} {{P}} {{t}}", "3.0 210e9 80000.0 1.0e-05"),
    ("{{n}} {{2*n+1}} {{n/2}} {{g*L}} {{L:%g}}", "12 25 6.0 29.43 3"),
    ("{{A > 1 ? L : 0}} {{max(A, L):%.1f}} {{sqrt(A*2)}}", "3.0 3.0 2.0"),
    ("{{P:%8g}}|{{P:%1.5e}}|{{P:%7d}}", " 80000.0|8.00000e+04|  80000"),
    ("{{1, 2}} {{0}} {{A, L}} {{i++}} {{print $1}} {{s += 1}} {{#if}} { {A/2} }",
     "{{1, 2}} {{0}} {{A, L}} {{i++}} {{print $1}} {{s += 1}} {{#if}} { {A/2} }")])
def test_markers(tmp_path: Path, template: str, deck: str) -> None:
    assert fill(tmp_path, template)[0] == deck


@pytest.mark.parametrize("marker, cause", [
    ("{{B/2}}", "unknown name 'B'"), ("{{A/}}", "missing"), ("{{2A}}", "operator"),
    ("{{A/2,5}}", "decimal comma"), ("{{A/2:12.5E}}", "no formula"), ("{{sqr(A)}}", "sqrt"),
    ("{{A/2:%s}}", "not a format"), ("{{A %5.2f}}", "no formula"), ("{{log(-A)}}", "not a finite"),
    ("{{#A}}", "no field"), ("{{t:%8.2f}}", "rounds by up to"), ("{{t:%d}}", "rounds"),
    ("{{P:%8.0E}}", "rounds"), ("{{I/1000:%.3f}}", "rounds"), ("{{g/100:%.1f}}", "as 0.1"),
    ("{{P:%6.2f}}", "no room for 1"), ("{{P:%5d}}", "no room"), ("{{-P*A:%7.1f}}", "no room"),
    ("{{A:%1.5e}}{{A:%1.5e}}", "no room")])
def test_a_wrong_marker_or_format_is_refused_before_any_run(tmp_path: Path, marker: str,
                                                            cause: str) -> None:
    deck, message = fill(tmp_path, f"title\n{marker}\n", status=2)
    assert "deck.tpl:2:" in message and cause in message and deck == ""


def test_a_format_that_is_a_little_coarse_gets_a_warning(tmp_path: Path) -> None:
    assert "{{t:%.4f}} rounds by up to" in fill(tmp_path, "{{t:%.4f}}")[1]


@pytest.mark.parametrize("template, deck", [
    ("** plate of {{t:%.2f}}\n", "** plate of 0.00\n"), ("1 # g={{g/100:%.1f}}", "1 # g=0.1"),
    ("*HEADING\nload {{P:%4.0f}}", "*HEADING\nload 80000"),
    ("/TITLE, {{A:%.0f}}", "/TITLE, 2")])
def test_any_format_will_do_in_a_remark(tmp_path: Path, template: str, deck: str) -> None:
    filled, message = fill(tmp_path, template)
    assert filled == deck and "the marker" not in message


@pytest.mark.parametrize("before", ["#define T ", "*       ", "** plate\n", "*HEADING\nplate\n"])
def test_what_only_looks_like_a_remark_is_checked(tmp_path: Path, before: str) -> None:
    assert "rounds by" in fill(tmp_path, before + "{{t:%.2f}}", status=2)[1]


def test_a_width_does_not_bind_in_free_format(tmp_path: Path) -> None:
    deck, message = fill(tmp_path, "{{E:%8.2f}}, 0.3\nP = {{P:%4.1f}}\n")
    assert deck == "210000000000.00, 0.3\nP = 80000.0\n" and message.count("too narrow") == 2


def test_a_count_may_be_rounded_by_a_format_without_decimals(tmp_path: Path) -> None:
    deck, message = fill(tmp_path, "{{P/4000:%.0f}}")
    assert deck == "20" and "use a discrete input" in message


def test_a_value_gives_up_decimals_but_never_its_columns(tmp_path: Path) -> None:
    template = "{{P:%8.2f}}{{A:%8.4f}}\n"
    assert fill(tmp_path, template, 1234567.8)[0] == "1234568.  2.0000\n"
    deck, message = fill(tmp_path, template, 12345678, status=2)
    assert deck.count("\n") == 1 and "deck.tpl:1: the marker {{P:%8.2f}} has no room" in message


def test_fields_that_touch_give_the_right_probability(tmp_path: Path) -> None:
    write(tmp_path / "deck.tpl", "{{P:%8.2f}}{{A:%8.4f}}\n")
    run_study(tmp_path, """
        inputs:
          P: {distribution: normal, mean: 80000, std: 7000}
          A: {distribution: normal, mean: 2, std: 0.05}
        model:
          command: awk '{ printf "%.9g\\n", substr($0, 1, 8) / substr($0, 9, 8) }' deck
          templates: {deck: deck.tpl}
        thresholds: [{above: 52000}]
        adaptive: {budget: 20}
        """, status=None)
    exact = NormalDist().cdf(-(2 * 52000 - 80000) / math.hypot(7000, 0.05 * 52000))
    assert float(table(tmp_path / "out", "reliability")[0]["pf"]) == pytest.approx(exact, rel=0.05)


def test_a_formula_in_the_command_is_not_the_shells(tmp_path: Path) -> None:
    write(tmp_path / "m.sh", "#!/bin/sh\necho $1\n")
    write(tmp_path / "study.yaml", """
        inputs:
          a: {distribution: normal, mean: 2, std: 1}
          b: {formula: 2 * a}
        model: {command: 'X={{(b/2)}} ./m.sh {{(b > 1) * (b + 1)}}'}
        """)
    write(tmp_path / "p.csv", "a\n2\n")
    done = tailrank(tmp_path, "eval", "study.yaml", "p.csv")
    assert parse_csv(done.stdout) == [{"a": "2", "b": "4", "y": "5"}] and done.stderr == ""


FIELD = """
inputs:
  a: {distribution: normal, mean: 2, std: 1}
  k: {distribution: lognormal, mean: 1, cov: 0.3,
      field: {points: cells.csv, correlation: exponential, length: 1}}
  b: 5
"""


def give_field(folder: Path, model: str, status: int = 0) -> str:
    """What the model was given, or the message."""
    write(folder / "cells.csv", "x,element,name\n0,11,left\n0.5,12,$(mid)\n1,13,right\n")
    write(folder / "study.yaml", FIELD + f"model: {{{model}}}")
    write(folder / "p.csv", "k[3],k[1],k[2],a\n1.5,0.5,1,2\n")
    done = tailrank(folder, "eval", "study.yaml", "p.csv", status=status)
    return done.stderr if status else (folder / "given").read_text()


TEMPLATED = "command: 'cp deck {{study}}/given; echo 1', templates: {deck: deck.tpl}"


@pytest.mark.parametrize("template, deck", [
    ("{{k[3]}} {{k[1] * a:%.3f}}", "1.5 1.000"),
    ("[{{#k}}{{index}}:{{k}} {{/k}}]", "[1:0.5 2:1.0 3:1.5 ]"),
    ("a\n  {{#k}}\n{{element}} {{name}} {{x}} {{index + 100}} {{k * b:%6.2f}}\n{{/k}}\nz",
     "a\n11 left 0 101   2.50\n12 $(mid) 0.5 102   5.00\n13 right 1 103   7.50\nz")])
def test_a_field_fills_a_template(tmp_path: Path, template: str, deck: str) -> None:
    (tmp_path / "deck.tpl").write_text(template)
    assert give_field(tmp_path, TEMPLATED) == deck


@pytest.mark.parametrize("template, cause", [
    ("{{k}}", "between {{#k}} and {{/k}}"), ("{{k[0]}}", "{{k[1]}} to {{k[3]}}"),
    ("{{k[4]}}", "{{k[1]}} to {{k[3]}}"), ("{{#k}}", "never closed"), ("{{/k}}", "no {{#k}}"),
    ("{{#k}}{{#k}}{{/k}}{{/k}}", "has closed"), ("{{#K}}{{/K}}", "no field"),
    ("{{index}}", "names no input"), ("{{#k}}{{elemnt}}{{/k}}", "did you mean {{element}}"),
    ("{{#k}}{{k:%.0f}}{{/k}}", "rounds"), ("{{#k}}{{index * 4:%1d}}{{/k}}", "at point 3"),
    ("{{#k}}{{name:%d}}{{/k}}", "not a finite")])
def test_a_wrong_block_is_refused(tmp_path: Path, template: str, cause: str) -> None:
    (tmp_path / "deck.tpl").write_text(template)
    assert cause in give_field(tmp_path, TEMPLATED, status=2)


def test_a_field_stands_in_its_place_in_a_batch_and_for_dakota(tmp_path: Path) -> None:
    batch = "command: 'cat > {{study}}/given; echo 1', interface: batch"
    assert give_field(tmp_path, batch) == "2 0.5 1 1.5 5\n"
    dakota = "command: 'echo 1 >results.out; cp params.in {{study}}/given; :', interface: dakota"
    assert give_field(tmp_path, dakota).split()[:2] == ["5", "variables"]
    assert (tmp_path / "given").read_text().split()[3:12:2] == ["a", "k_1", "k_2", "k_3", "b"]


def test_the_text_of_a_points_file_never_reaches_the_shell(tmp_path: Path) -> None:
    assert "at point 2" in give_field(tmp_path, "command: 'echo {{#k}}{{name}} {{/k}}'", status=2)


def test_runs_are_not_reused_once_a_column_of_the_points_has_changed(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", FIELD + "model: {command: 'echo {{#k}}{{id}}{{/k}}'}")
    write(tmp_path / "p.csv", "a,k[1],k[2]\n1,1,1\n")
    for second in (2, 3):
        write(tmp_path / "cells.csv", f"x,id\n0,1\n1,{second}\n")
        done = tailrank(tmp_path, "eval", "study.yaml", "p.csv", "-o", "out")
        assert parse_csv(done.stdout)[0]["y"] == f"1{second}"
