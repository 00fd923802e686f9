"""Commands, templates and outputs, as users write them."""

from pathlib import Path
from typing import Any

import pytest

from harness import tailrank, write
from solvers import COUNTED, calls, evaluate, kept_folders, values, write_study

AWKWARD = "it's a \"dir\" $(touch hit) `touch hit` {{x}} \\ é"


@pytest.mark.parametrize("command", [
    "./m.sh {{x}}", "'./m.sh' {{x}}", "A=1 exec ./m.sh {{x}}", "true && ./m.sh {{x}}",
    "sh {{study}}/m.sh {{x}}", "sh \"{{study}}/m.sh\" {{x}}", "sh '{{ study }}/m.sh' {{x}}",
    "echo \"$(sh {{study}}/m.sh {{x}})\"", "echo \"`'{{study}}'/m.sh {{x}}`\"",
    "# it's a comment\n{{study}}/m.sh {{x}} 2>&1", "echo $(./m.sh {{x}})"])
def test_the_study_folder_stays_text(tmp_path: Path, command: str) -> None:
    folder = tmp_path / AWKWARD
    write_study(folder, command, keep_folders=True)
    write(folder / "m.sh", "#!/bin/sh\necho $1\n")
    assert values(evaluate(folder, [2.5])) == [2.5]
    assert not list(tmp_path.rglob("hit"))


def test_a_template_is_kept_byte_for_byte(tmp_path: Path) -> None:
    names = [f"X{i}" for i in range(1, 13)]
    around = b"\xef\xbb\xbf* \xe4\x00 100% %s {{1, 2}} {{print $1}}\r\n"
    markers = " ".join("{{%s}}" % name for name in names) + " {{{X1}}} {{ X2:%12.5E }}"
    (tmp_path / "deck.tpl").write_bytes(around + markers.encode())
    write(tmp_path / "study.yaml", """
        inputs: {X: {distribution: normal, mean: 0, std: 1, count: 12}}
        model: {command: echo 1, templates: {in/deck: deck.tpl}, keep_folders: true}
        """)
    write(tmp_path / "p.csv", ",".join(names) + "\n1,2,3,4,5,6,7,8,9,10,11,-1.2345678901234567e-5")
    tailrank(tmp_path, "eval", "study.yaml", "p.csv", "-o", "out")
    assert (kept_folders(tmp_path)[0] / "in" / "deck").read_bytes() == (
        around + b"1.0 2.0 3.0 4.0 5.0 6.0 7.0 8.0 9.0 10.0 11.0 -1.2345678901235e-05 {1.0}"
        b"  2.00000E+00")


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "cp1252"])
def test_a_template_keeps_its_encoding(tmp_path: Path, encoding: str) -> None:
    (tmp_path / "deck.tpl").write_bytes("Maß = {{x}}\r\n".encode(encoding))
    write_study(tmp_path, "cat deck", {"y": {"match": r"^Maß = (\S+)$"}},
                templates={"deck": "deck.tpl"}, keep_folders=True)
    assert values(evaluate(tmp_path, [2.5])) == [2.5]
    assert (kept_folders(tmp_path)[0] / "deck").read_bytes() == "Maß = 2.5\r\n".encode(encoding)


@pytest.mark.parametrize("marker, cause", [
    ("{{X}}", "did you mean {{x}}"), ("{{load}}", "names no input"), ("{{x:%s}}", "not a format"),
    ("{{x:%n}}", "not a format"), ("{{x:%f%f}}", "not a format"), ("{{x:%*f}}", "not a format"),
    ("{{x:%99999f}}", "not a format"), ("{{x:}}", "not a format")])
def test_a_wrong_marker_is_refused_before_any_run(tmp_path: Path, marker: str, cause: str) -> None:
    write(tmp_path / "deck.tpl", f"title\n{marker}\n")
    write_study(tmp_path, COUNTED + "cat deck", templates={"deck": "deck.tpl"})
    message = evaluate(tmp_path, status=2).stderr
    assert "deck.tpl:2:" in message and cause in message and not calls(tmp_path)


def test_an_unused_input_and_a_missing_program_are_named(tmp_path: Path) -> None:
    write_study(tmp_path, "echo 1")
    assert "x reaches the model nowhere" in evaluate(tmp_path).stderr
    write_study(tmp_path, "../bin/absent {{x}}")
    assert "bin/absent" in evaluate(tmp_path, status=2).stderr


def test_files_are_copies_and_a_templated_script_runs(tmp_path: Path) -> None:
    write(tmp_path / "mesh" / "deep" / "a", "0.5\n")
    write(tmp_path / "go.sh", "#!/bin/sh\ncat mesh/deep/a; echo {{x}}; echo 9 > mesh/deep/a\n")
    write_study(tmp_path, "./go.sh", {"a": {}, "y": {}}, files=["mesh"],
                templates={"go.sh": "go.sh"})
    done = evaluate(tmp_path, [1, 2])
    assert values(done, "a") == [0.5, 0.5] and values(done) == [1, 2]
    assert not kept_folders(tmp_path)


def test_a_file_from_before_is_no_result(tmp_path: Path) -> None:
    write(tmp_path / "result", "7.5\n")
    for supplied in ({"files": ["result"]}, {"templates": {"result": "result"}}):
        write_study(tmp_path, "true {{x}}", {"y": {"file": "result"}}, None, **supplied)
        assert "in result: the model" in evaluate(tmp_path, status=3).stderr


LAST = {"match": r"u = (\S+)"}
DIGITS = {"match": r"u = ([0-9.]+)"}


def print_bytes(folder: Path, printed: bytes, output: Any) -> None:
    (folder / "printed").write_bytes(printed)
    write_study(folder, "cat printed # {{x}}", {"y": output}, files=["printed"])


@pytest.mark.parametrize("printed, output, value", [
    ("1.5D+03", {}, 1500), ("3.78-101\n", {}, 3.78e-101), ("Solver\ny = 2 mm\n", {}, 2),
    ("u = 1\nu = 2\n", LAST, 2), ("u = 1,5\r\n", LAST, 1.5), ("u = −1.5\n", LAST, -1.5),
    ("u = 3.78-101\n", DIGITS, 3.78e-101), ("u = 1.5D+03\n", DIGITS, 1500),
    ("u\n\n  8  1.5\nv\n\n  8  2.5\n", {"match": r"^u\s+8 +(\S+)"}, 1.5),
    ("a\n-0.147700-0.250000\n", {"line": 2, "columns": [10, 18]}, -0.25),
    ("°C 12.5\n", {"line": 1, "columns": [4, 7]}, 12.5), ("1\n2\n3\n\n", {"line": -2}, 2)])
def test_numbers_as_solvers_print_them(tmp_path: Path, printed: str, output: Any,
                                       value: float) -> None:
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        print_bytes(tmp_path, printed.encode(encoding), output)
        assert values(evaluate(tmp_path)) == [value]


@pytest.mark.parametrize("printed, output", [
    ("", {}), ("NaN\n", {}), ("-inf\n", {}), ("*********\n", {}), ("1.5E", {}), ("1e999\n", {}),
    ("1.5 2.5\n", {}), ("error in line 12\n", {}), ("NaN 2.5\n", {}), ("u = 1\nu = NaN\n", LAST),
    ("u = ", LAST), ("u = 1,234\n", LAST), ("u = 1,5\n", DIGITS), ("u = 1.5\0\0\n", LAST),
    ("-0.147700-0.2", {"line": 1, "columns": [10, 18]}), ("1\n", {"line": 2})])
def test_what_is_not_a_result_fails(tmp_path: Path, printed: str, output: Any) -> None:
    print_bytes(tmp_path, printed.encode(), output)
    assert "output y, in standard output" in evaluate(tmp_path, status=3).stderr


def test_the_command_gets_a_decimal_point_in_any_locale(tmp_path: Path) -> None:
    write_study(tmp_path, 'test "$LC_NUMERIC,$LC_ALL,$LANG" = C,,de_DE.UTF-8 && echo {{x}}')
    assert values(evaluate(tmp_path, [1.5], env={"LC_ALL": "de_DE.UTF-8"})) == [1.5]


def test_dakota_files(tmp_path: Path) -> None:
    write(tmp_path / "driver", '#!/bin/sh\nprintf "1.5D0 a\\n  2.5\\n" > "$2"\n')
    write_study(tmp_path, "./driver", {"a": {}, "b": {}}, interface="dakota", keep_folders=True)
    done = evaluate(tmp_path, [0.25])
    assert values(done, "a") + values(done, "b") == [1.5, 2.5]
    lines = (kept_folders(tmp_path)[0] / "params.in").read_text().splitlines()
    assert [line.strip() for line in lines] == [
        "1 variables", "2.500000000000000e-01 x", "2 functions", "1 ASV_1:a", "1 ASV_2:b",
        "1 derivative_variables", "1 DVV_1:x", "0 analysis_components", "1 eval_id", "0 metadata"]


@pytest.mark.parametrize("results", ["FAIL 1 2", "Failed", "1 a", "1 b 2 a", "1 nan", "1 2 3"])
def test_bad_dakota_results_fail(tmp_path: Path, results: str) -> None:
    write(tmp_path / "driver", f'#!/bin/sh\necho {results} > "$2"\n')
    write_study(tmp_path, "./driver", {"a": {}, "b": {}}, interface="dakota")
    assert "results.out" in evaluate(tmp_path, status=3).stderr


def test_check_shows_inputs_findings_and_cost(tmp_path: Path) -> None:
    write(tmp_path / "study.yaml", """
        inputs:
          P: {distribution: gumbel, mean: 1500, std: 350}
          R: {distribution: lognormal, mean: 120, std: 12}
        model: {command: "(echo {{P}} {{R}}; echo u = 4.5) > a.dat"}
        outputs: {u: {file: a.dat, match: 'u = (.*)', unit: mm}}
        design: {sizes: [20, 50]}
        validation: {size: 100}
        """)
    shown = tailrank(tmp_path, "check", "study.yaml").stdout
    for part in ("location 1342.481", "scale 272.89", "mu_log 4.782517", "mean 120, std 12",
                 "u = 4.5 mm, from a.dat, line 2", "150  in all"):
        assert part in shown
    assert [path.name for path in tmp_path.iterdir()] == ["study.yaml"]


def test_check_spots_a_script_missing_from_files(tmp_path: Path) -> None:
    write(tmp_path / "m.sh", "echo $1\n")
    write_study(tmp_path, "sh m.sh {{x}}")
    done = tailrank(tmp_path, "check", "study.yaml", status=3, env={"TMPDIR": str(tmp_path)})
    assert "m.sh lies beside the study" in done.stderr
    write_study(tmp_path, "sh m.sh {{x}}", files=["m.sh"])
    assert tailrank(tmp_path, "check", "study.yaml").stderr == ""
