"""Commands, templates and outputs, as users write them."""

from pathlib import Path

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


def test_the_command_gets_a_decimal_point_in_any_locale(tmp_path: Path) -> None:
    write_study(tmp_path, 'test "$LC_NUMERIC,$LC_ALL,$LANG" = C,,de_DE.UTF-8 && echo {{x}}')
    assert values(evaluate(tmp_path, [1.5], env={"LC_ALL": "de_DE.UTF-8"})) == [1.5]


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


def test_check_shows_the_deck_and_each_output_in_its_text(tmp_path: Path) -> None:
    write(tmp_path / "deck.tpl", "title\nu = {{x}} mm\nu = {{-2 * x}} mm\nu = 1 mm\n")
    write_study(tmp_path, "cat deck", {"u": {"match": r"u = (\S+)", "take": "absmax"},
                                       "v": {"formula": "u / 4"}}, templates={"deck": "deck.tpl"})
    assert """
  deck has 2 filled lines:
       2 | u = 5.0 mm
       3 | u = -10.0 mm
  u = 10, from standard output, line 3: the absmax of 3 matches, from -10 to 5
         | u = -10.0 mm
         |     ^^^^^
  v = 2.5, from u / 4
""" in tailrank(tmp_path, "check", "study.yaml").stdout


def test_a_pattern_in_files_gives_the_folders_contents(tmp_path: Path) -> None:
    folder = tmp_path / "a [b]*"
    for name, text in (("a", "1"), ("sub/b", "2"), ("main", "{{x}}"), (".hidden", "")):
        write(folder / "deck" / name, text + "\n")
    write_study(folder, "test ! -e .hidden && cat a sub/b main", {"a": {}, "b": {}, "y": {}},
                files=["deck/*"], templates={"main": "deck/main"})
    done = evaluate(folder, [3])
    assert values(done, "a") + values(done, "b") + values(done) == [1, 2, 3]
    write_study(folder, "echo {{x}}", files=["deck/*.inc"])
    assert "no file matches" in evaluate(folder, status=2).stderr


@pytest.mark.parametrize("model", [{}, {"interface": "batch"}])
def test_a_derived_output_costs_no_run(tmp_path: Path, model: dict[str, str]) -> None:
    command = "tee -a {{study}}/calls.log" if model else COUNTED + "echo {{x}}"
    write_study(tmp_path, command, **model)
    evaluate(tmp_path, [1, 2])
    for limit in (4, 8):
        write_study(tmp_path, command, {"use": {"formula": "y * x / limit"}, "y": {},
                                        "percent": {"formula": "100 * use"}},
                    {"parameters": {"limit": limit}}, **model)
        assert values(evaluate(tmp_path, [1, 2]), "percent") == [100 / limit, 400 / limit]
    assert len(calls(tmp_path)) == 2


def test_runs_whose_deck_would_now_differ_are_not_reused(tmp_path: Path) -> None:
    write(tmp_path / "p.csv", "x\n1\n")
    for length, factor, half, runs in (("3", 2, "x / 2", 1), ("3", 2, "x / 2", 1),
                                       ("3.0", 2, "x / 2", 2), ("3.0", 4, "x / 2", 3),
                                       ("3.0", 4, "x / 3", 4), ("3", 2, "x / 2", 4)):
        write(tmp_path / "study.yaml", f"""
            parameters: {{f: {factor}}}
            inputs: {{x: {{distribution: normal, mean: 5, std: 1}}, L: {length},
                     h: {{formula: {half}}}}}
            """ + "model: {command: 'echo {{L}},{{f*x}},{{h}} >> {{study}}/calls.log; echo 1'}")
        tailrank(tmp_path, "eval", "study.yaml", "p.csv", "-o", "out")
        assert len(calls(tmp_path)) == runs
