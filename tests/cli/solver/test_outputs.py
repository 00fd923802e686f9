"""Numbers out of a solver: patterns, columns, tables, JSON, series and formulas."""

import json
import resource
import subprocess
from pathlib import Path
from typing import Any

import pytest

from harness import PROGRAM, SANITIZED, tailrank, write
from solvers import evaluate, values, write_study

WORD = {"match": r"u = (\S+)"}
DIGITS = {"match": r"u = ([-+0-9.eE]+)"}
ROOF = {"column": "roof", "take": "absmax"}
SECOND = {"column": 2, "take": "absmax"}


def print_text(folder: Path, printed: str, output: Any, encoding: str = "utf-8") -> None:
    folder.mkdir(exist_ok=True)
    (folder / "printed").write_bytes(printed.encode(encoding))
    write_study(folder, "cat printed # {{x}}", {"y": output}, files=["printed"])


def read(folder: Path, printed: str, output: Any, encoding: str = "utf-8") -> tuple[Any, str]:
    """The value, and the warnings of two runs."""
    print_text(folder, printed, output, encoding)
    done = evaluate(folder, [1, 2])
    return values(done)[0], done.stderr


@pytest.mark.parametrize("printed, output, value", [
    ("1.5D+03", {}, 1500), ("3.78-101\n", {}, 3.78e-101), ("Solver\ny = 2 mm\n", {}, 2),
    ("u = 1\nu = 2\n", {**WORD, "take": "last"}, 2), ("u = 1,5\r\n", WORD, 1.5),
    ("u = −1.5\n", WORD, -1.5), ("u = 3.78-101\n", {"match": "u = ([0-9.]+)"}, 3.78e-101),
    ("u = 1.5D+03\n", DIGITS, 1500),
    ("u\n\n  8  1.5\nv\n\n  8  2.5\n", {"match": r"^u\s+8 +(\S+)"}, 1.5),
    ("a\n-0.147700-0.250000\n", {"line": 2, "columns": [10, 18]}, -0.25),
    ("-0.147700-0.250000\n", {"columns": [1, 9]}, -0.1477),
    ("1.2345672.345678\n", {"columns": [9, 16]}, 2.345678),
    ("°C 12.5\n", {"line": 1, "columns": [4, 7]}, 12.5), ("1\n2\n3\n\n", {"line": -2}, 2),
    ("-5.8-15\n", {}, -5.8e-15), ("u = .70+1\n", WORD, 7), ("u = -5.8-15\n", DIGITS, -5.8e-15),
    ("u = 3.3mm\n", DIGITS, 3.3), ("u = 3.3kN\n", {**DIGITS, "unit": "kN"}, 3.3),
    ("u = 3.3u\n", {"match": "u = ([0-9.]+)u"}, 3.3), ("8.4", {}, 8.4),
    ("Solver\nu = 8.4", WORD, 8.4), ("mode3\n", {"match": r"mode\s*(\d+)"}, 3),
    ("So u = 2.5.\n", {"match": r"u = (\d+\.\d+)"}, 2.5),
    ("u = -2\n", {"match": r"u = -?(\S+)"}, 2),
    ("u = NaN\nu = 2.5\n", {**DIGITS, "take": "last"}, 2.5),
    ("u = 2.5\nu = NaN\n", {**DIGITS, "take": "first"}, 2.5),
    ("u = 2.5\nv = NaN, inf norm\n****\n", DIGITS, 2.5),
    ("2.5\nErrors: none\n", {"match": r"([0-9.]+)"}, 2.5),
    ("2.5\n*** END ***\n" + "*" * 60 + "\n", {"match": r"([0-9.]+)"}, 2.5)])
def test_numbers_as_solvers_print_them(tmp_path: Path, printed: str, output: Any,
                                       value: float) -> None:
    assert read(tmp_path, printed, output) == (value, "")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("printed, output", [
    ("°C 12.5\r\n", {"line": 1, "columns": [4, 7]}), ("Maß;t\r\n12,5;1\r\n", {"column": "Maß"}),
    ('{"Maß": 12.5}', {"json": "/Maß"})])
def test_encodings(tmp_path: Path, printed: str, output: Any, encoding: str) -> None:
    assert read(tmp_path, printed, output, encoding) == (12.5, "")


@pytest.mark.parametrize("printed, output, cause", [
    ("", {}, "empty"), ("NaN\n", {}, "NaN"), ("-inf\n", {}, "inf"), ("*********\n", {}, "***"),
    ("1.5E", {}, "1.5E"), ("1e999\n", {}, "1e999"), ("1.5 2.5\n", {}, "more numbers"),
    ("error in line 12\n", {}, "message"), ("NaN 2.5\n", {}, "NaN"),
    ("u = 1\nu = NaN\n", WORD, "NaN"), ("u = ", WORD, "nothing matches"),
    ("u = 1,234\n", WORD, "thousands"), ("u = 1,5\n", DIGITS, "decimal comma"),
    ("u = 1.5\0\0\n", WORD, "not a finite"), ("1\n", {"line": 2}, "no line 2"),
    ("-0.147700-0.2", {"line": 1, "columns": [10, 18]}, "ends before"),
    # What is not finite, where the pattern takes only digits.
    ("u = -1.#IND0E+00\n", DIGITS, "#IND"), ("u = 1.#INF\n", {"match": r"u = (\d+)"}, "#INF"),
    ("u = 1.25\nu = 2.5\nu = NaN\n", DIGITS, "line 3: 'NaN'"),
    ("u = 1.25\nu = -nan(ind)\nu = 2.5\n", {**DIGITS, "take": "max"}, "line 2"),
    ("u = Infinity\nu = 2.5\n", {**DIGITS, "take": "first"}, "line 1"),
    ("u = 1.25\nu =********\n", {"match": r"u = +([0-9.]+)"}, "line 2"),
    (" 9 1.0E+00 2.0E+00\n 9 NaN NaN\n", {"match": r"^ 9 [\d.E+]+ (\d\.\dE[-+]\d\d)"}, "line 2"),
    ("u = 1.25\nu = failed\n", DIGITS, "line 2"), ("u = 1.25\nu = None\n", DIGITS, "line 2"),
    ("u = NaN\nstep 3\n", {"match": r"u\D+(\d+)"}, "NaN"),
    ("1.#INF00\n", {"columns": [1, 2]}, "#INF"),
    # Part of a number.
    ("  1.2500E-03\n", {"columns": [1, 8]}, "cut"), ("  1.2500E-03\n", {"columns": [1, 11]}, "cut"),
    ("  123456.7\n", {"columns": [1, 5]}, "cut"), ("  123456.7\n", {"columns": [5, 10]}, "cut"),
    (" -1.25\n", {"columns": [3, 6]}, "cut"), ("u = 3.75\n", {"match": r"u = (\d+)"}, "cut"),
    ("u = 123.45\n", {"match": r"u.*(\d+\.\d+)"}, "cut"),
    ("u = 1.25E-03\n", {"match": r"(\d+)$"}, "cut"),
    ("u = 3.756E+03\n", {"match": r"u = (\d\.\d\d)"}, "cut"),
    ("u = -5.8-15\n", {"match": r"u = (-?\d+\.\d+)"}, "cut"),
    ("1 6.0e-06\n2 8.4", {"match": r"^\d (\S+)"}, "cut short"),
    ("6.0e-06\n8.4", {"line": -1}, "cut short"), ("1 6.0e-06\n2 8.4", SECOND, "cut short"),
    # Tables.
    ("t,roof\n0,1\n1,NaN\n2,3\n", ROOF, "line 3"), ("t,roof\n0,1\n1,\n2,3\n", ROOF, "empty"),
    ("t,roof\n0,1\n1,#NUM!\n", ROOF, "line 3"), ("0 1\n1 *****\n2 1\n", SECOND, "line 2"),
    ("0 1 1\n1 2.0-3.0E+01\n2 1 1\n", SECOND, "line 2"), ("0 1 1\n1 1 1\n2 1\n", SECOND, "line 3"),
    ("n,roof\na,1\nb,2\nc,\n", ROOF, "line 4"), ("t,roof,v\n0,1,1\n1,2,1\n2,3", ROOF, "line 4"),
    ("t roof v\n0 9.0-1.0E+01\n1 1 1\n2 1 1\n", ROOF, "line 2"),
    ("t roof v\n0 1 1\nstep cut\n1 9.0-1.0E+01\n2 9 1\n", ROOF, "line 4"),
    ("t roof\n0 1\n1 1\n2 9 yielded\n3 1\n", ROOF, "line 4"),
    ("0 1\n1 1\n2 9 L\n", SECOND, "line 3"),
    ("t,top\n0,1\n", ROOF, "the line above the numbers is 't,top'"), ("t,roof\n", ROOF, "roof"),
    ("t,roof,roof\n0,1,2\n", ROOF, "several"), ("1\n2\n", SECOND, "1 column"),
    ("t roof\n0 (1 2 3)\n", ROOF, "a cell for each name"), ("0\t1,234\n", SECOND, "thousands"),
    # JSON.
    ('{"u": NaN}', {"json": "/u"}, "NaN"),
    ('{"u": [1, null]}', {"json": "/u", "take": "max"}, "null"),
    ('{"u": 1}\n{"u": 2', {"json": "/u"}, "line 2 is not valid JSON"),
    ('{"u": 1, "u": 2}', {"json": "/u"}, "duplicate"), ('{"u": []}', {"json": "/u"}, "empty"),
    ('{"a": {"v": 1, "w": 2}}', {"json": "/a/u"}, "/a has 'v', 'w'"),
    ('{"a": [1]}', {"json": "/a/1"}, "counted from 0"), ('{"u": "high"}', {"json": "/u"}, "high"),
    ('{"a": [{"u": 1}, {}]}', {"json": "/a/*/u"}, "nothing at"),
    ("[" * 9999, {"json": ""}, "depth"),
    ("[1e308, 1e308]", {"json": "", "take": "sum"}, "overflows")], ids=lambda x: str(x)[:30])
def test_what_is_not_a_result_is_named(tmp_path: Path, printed: str, output: Any,
                                       cause: str) -> None:
    print_text(tmp_path, printed, output)
    message = evaluate(tmp_path, status=3).stderr.splitlines()[0]
    assert "output y, in standard output" in message and cause in message


MODES = "".join(f"     {mode}   {1.5 * mode ** 2:.7E}\n" for mode in range(1, 11))


@pytest.mark.parametrize("printed, output, value, warning", [
    (MODES, {"match": r"^ +\d+ +(\S+)$"}, 150, "10 values, from 1.5 to 150, and the last is taken. "
     "Choose with `take`"),
    ("displacement  -1.25E-03\n", {"match": r"displacement\D+(\S+)"}, 0.00125, "minus sign"),
    ("u = −2.5\n", {"match": r"([0-9.]+)"}, 2.5, "minus sign"),
    ("u = 3.3u\n", DIGITS, 3.3, "'3.3u'"), ("u = 2meg\n", DIGITS, 2, "'2meg'"),
    ("u = 5%\n", DIGITS, 5, "'5%'"),
    ("     1011.250000\n", {"match": "^.{8}(.{8})"}, 1.25, "may be one number"),
    ("stress (N/mm2) = 35.5\n", {"match": r"stress\D+([\d.]+)"}, 2, "'mm2' looks like a name"),
    ("u: np.float64(1.25)\n", {"match": r"u:\D*([\d.]+)"}, 64, "'float64'"),
    ("node,roof\nA,1\nB,2\nTotal,3\n", {**ROOF, "take": "sum"}, 3, "'Total,3' is left out"),
    ("0 6.25\n1 8.4", SECOND, 8.4, "no line end"),
    ("0 1\n1 2\nforces\n0 9\n1 8\n", SECOND, 9, "line 3: 'forces' is not a row"),
    ("t,roof\n0,1\n1,2\nSum,3\n", ROOF, 2, "'Sum,3' is left out"),
    ("0 9.0-1.0E+01\n1 1 1\n2 1 1\n", SECOND, 1, "line 1"),
    ("t,roof\nn/a,9.5\n1,2\n2,1\n", ROOF, 2, "'n/a,9.5' is left out"),
    ("t,roof [mm]\n0,1\n", {**ROOF, "unit": "m"}, 1, "units are not converted")],
    ids=lambda x: str(x)[:30])
def test_a_doubtful_value_gets_one_warning(tmp_path: Path, printed: str, output: Any, value: float,
                                           warning: str) -> None:
    found, message = read(tmp_path, printed, output)
    assert found == value and warning in message and message.count("warning:") == 1


def test_a_unit_that_changes_between_runs_is_noticed(tmp_path: Path) -> None:
    write_study(tmp_path, "test {{x:%g}} = 1 && echo u = 900 mV || echo u = 1.2 V", {"y": WORD})
    assert "'mV' in one run and by 'V' in another" in evaluate(tmp_path, [1, 2]).stderr


ALONG = {**SECOND, "along": 1}


@pytest.mark.parametrize("times, output, points, warning", [
    ("seq {{x:%d}}", ALONG, [20, 17], "ends at 17 in one run and at 20"),
    ("seq {{x:%d}}", SECOND, [9, 20], "9 values in one run and 20"),
    ("seq {{x:%d}}", {"match": r" (\S+)", "take": "max"}, [20, 5], "5 values"),
    ("seq {{x:%d}}", SECOND, [50, 50.1, 50.2, 50.3, 50.4, 49], "49 values"),
    ("seq {{x:%d}}", SECOND, [20, 18, 19], ""),
    ("seq {{x:%d}}", {**SECOND, "take": "first"}, [20, 5], ""),
    ("seq 0 {{x:%d}} 20", ALONG, [1, 5], ""), ("seq 0 {{x:%d}} 20", SECOND, [1, 5], "")])
def test_a_table_that_stops_early_is_noticed(tmp_path: Path, times: str, output: Any, points: Any,
                                             warning: str) -> None:
    write_study(tmp_path, times + " | sed 's/$/ 1.5/'", {"y": output})
    message = evaluate(tmp_path, points, "-j", "1").stderr
    assert warning in message and message.count("stopped early") == bool(warning)


CALCULIX = "".join(f"""
 displacements (vx,vy,vz) for set TIP and time  0.{step}000000E+00

         2  9.000000E+00 -1.000000E+00  9.000000E+00
         3  9.000000E+00 -{step}.500000E+00  9.000000E+00

 forces (fx,fy,fz) for set TIP and time  0.{step}000000E+00

         2  9.000000E+00  {step}.000000E+02  9.000000E+00

 stresses (elem, integ.pnt.,sxx,syy,szz,sxy,sxz,syz) for set E and time  0.{step}000000E+00

         1   1  9.0E+00  9.0E+00  9.0E+00  9.0E+00  9.0E+00  {step}.0E+00
         1   2  9.0E+00  9.0E+00  9.0E+00  9.0E+00  9.0E+00  0.0E+00

 velocities (wx,wy,wz) for set TIP and time  0.{step}000000E+00

         2  9.000000E+00  9.000000E+00  9.000000E+00

 strains (elem, integ.pnt.,exx,eyy,ezz,exy,exz,eyz) for set E and time  0.{step}000000E+00

         1   1  9.0E+00  9.0E+00  9.0E+00  9.0E+00  9.0E+00  9.0E+00
""" for step in (1, 2))


@pytest.mark.parametrize("column, value", [("vy", 2.5), ("fy", 200), ("syz", 2)])
def test_the_tables_of_calculix_go_by_name(tmp_path: Path, column: str, value: float) -> None:
    assert read(tmp_path, CALCULIX, {"column": column, "take": "absmax"}) == (value, "")


@pytest.mark.parametrize("take, value", [("last", 2), ("first", 1), ("min", -7), ("max", 4),
                                         ("absmax", 7), ("mean", 0), ("sum", 0)])
def test_take_is_the_same_for_every_reader(tmp_path: Path, take: str, value: float) -> None:
    series = [1, -7, 4, 2]
    write(tmp_path / "log", "".join(f"u = {u + 1}\n" for u in series))
    write(tmp_path / "table", "u\n" + "".join(f"{u + 1}\n" for u in series))
    write(tmp_path / "json", json.dumps({"u": [u + 1 for u in series]}))
    rules = {"log": WORD, "table": {"column": "u"}, "json": {"json": "/u"}}
    write_study(tmp_path, "for f in log table json; do cp {{study}}/$f .; done # {{x}}",
                {name: {"file": name, "take": take, **rule} for name, rule in rules.items()})
    done = evaluate(tmp_path)
    shifted = {"absmax": 6, "sum": 4}.get(take, value + 1)
    assert [values(done, name) for name in rules] == [[shifted]] * 3 and done.stderr == ""


NGSPICE = """Circuit: roof of 2 nodes
No. of Data Rows : 3
Index   time            roof            v(in)
--------------------------------------------
0\t0.000000e+00\t1.000000e+00\t9.000000e+00\t
1\t1.000000e-03\t2.000000e+00\t9.000000e+00\t
\f
Index   time            roof            v(in)
--------------------------------------------
2\t2.000000e-03\t-2.50000e+00\t9.000000e+00\t

                 Transient Analysis  Mon Jan  5
Index   time            v(3)            v(4)
--------------------------------------------
0\t0.000000e+00\t7.000000e+00\t9.000000e+00\t
Total analysis time (seconds) = 0.004
"""


@pytest.mark.parametrize("printed, outputs", [
    ("time,roof,base\n0,1,9\n1,-2.5,9\n2,2,9\n", [ROOF, SECOND]),
    ('Run 7\r\n\r\n"Time (s)";"ROOF [mm]"\r\ns;mm\r\n0,000;1,250\r\n0,100;-2,500\r\n',
     [ROOF, SECOND]),
    ("time\troof\n0\t1,25\n1\t-2,500\n", [ROOF, SECOND]), ("0,5 1,25\n1,5 -2,5\n", [SECOND]),
    ("roof\n1,25\n-2,5\n", [ROOF]), ("time, roof, note\n0, 1,\n1, -2.5, late\n", [ROOF, SECOND]),
    ('node,roof\n"a, top",1\nb 2,-2.5\n', [ROOF, SECOND]),
    (",101,102\n0,1,9\n1,-2.5,9\n", [SECOND, {**ROOF, "column": "101"}]),
    ("0.01 1 9\n0.02 -2.5D0 9\n0.03 1e-05 9\n", [SECOND]),
    ("# Probe 0 (0 0 1)\n#  Time\n0.1    (1 9 9)\n0.2    (-2.5 9 9)\n", [SECOND]),
    ("# roof loads\n# Time    \troof      \tCl\n0.1     \t1\t9\n0.2     \t-2.5\t9\n",
     [ROOF, SECOND]),
    ("% Model: a\n% Time (s)   roof (m)\n0 1\n1 -2.5\n", [ROOF, SECOND]),
    ("Step no    roof    Base shear\n0 1 9\n1 -2.5 9\n", [ROOF, SECOND]),
    ("| t | roof |\n|---|------|\n| 0 | 1 |\n| 1 | -2.5 |\n", [ROOF, SECOND]),
    ("roof drift history\ndt = 9.5\n99 steps\nt roof v\n0 1 9\n1 -2.5 9\ndone in 9 s\n",
     [ROOF, SECOND]),
    ("t,roof\n0,1\nt,roof\n1,-2.5\n", [ROOF, SECOND]),
    ("t,v,roof\n0,9,1\nt,roof,v\n1,-2.5,9\n", [ROOF]),
    ("t,roof\n0,9\n1,2.5\n2,9\n", [{"column": "roof", "line": 3}, {"column": 2, "line": -2}]),
    (NGSPICE, [ROOF])], ids=lambda x: str(x)[:30])
def test_tables_as_solvers_write_them(tmp_path: Path, printed: str, outputs: Any) -> None:
    for index, output in enumerate(outputs):
        assert read(tmp_path / str(index), printed, output) == (2.5, "")


@pytest.mark.parametrize("printed, output", [
    ('{"modes": [{"f": 2.5}, {"f": 9}]}', {"json": "/modes/0/f"}),
    ('{"modes": [{"f": 2.5}, {"f": 9}]}', {"json": "/modes/*/f", "take": "min"}),
    ('{"a/b": {"m~n": 25e-1}, "other": [NaN, -Infinity], "s": "NaN \\" inf"}',
     {"json": "/a~1b/m~0n"}),
    ('[INFO] "start\n[12:00:01] go\n{\n "u": "2.5"\n}\n[1] done\n', {"json": "/u"}),
    ('{"u": 1}\n{"u": 2.5}\n{"done": true}\n', {"json": "/u", "take": "max"}),
    ("[true, 4]", {"json": "", "take": "mean"}),
    ('{"7": 2.5, "n": 1' + "0" * 30 + "}", {"json": "/7"})])
def test_json(tmp_path: Path, printed: str, output: Any) -> None:
    assert read(tmp_path, printed, output) == (2.5, "")


@pytest.mark.skipif(SANITIZED, reason="the sanitiser reserves more address space than the cap")
def test_a_table_may_be_larger_than_the_memory_and_json_has_a_limit(tmp_path: Path) -> None:
    row = "1,2," + "x" * 4000
    write_study(tmp_path, f"echo t,roof,note; yes {row} | head -n 110000; echo 2,-{{{{x}}}},x",
                {"y": ROOF})
    write(tmp_path / "p.csv", "x\n7\n")
    cap = 400 << 20
    done = subprocess.run([PROGRAM, "eval", "study.yaml", "p.csv", "-j", "1"], cwd=tmp_path,
                          text=True, capture_output=True, timeout=120,
                          preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (cap, cap)))
    assert values(done) == [7], done.stderr
    write_study(tmp_path, "yes '[1]' | head -c 21000000 # {{x}}", {"y": {"json": ""}})
    assert "limit of 20 MB" in evaluate(tmp_path, status=3).stderr.splitlines()[0]


def test_a_batch_gives_series(tmp_path: Path) -> None:
    write_study(tmp_path, "awk '{ print $1, -2 * $1, 3, ($1 == 3 ? \"nan\" : 9), 4, 6 }'",
                {"a": {"length": 3, "take": "absmax"}, "b": {}, "c": {"length": 2, "take": "mean"}},
                interface="batch", on_failure="skip")
    done = evaluate(tmp_path, [1, 2, 3, 4, 5])
    assert [values(done, name) for name in "abc"] == [
        [3, 4, None, 8, 10], [9, 9, None, 9, 9], [5, 5, None, 5, 5]]


@pytest.mark.parametrize("output, model, cause", [
    ({"take": "max"}, {}, "take chooses among"),
    ({"column": 1, "line": 2, "take": "max"}, {}, "take"),
    ({"column": 0}, {}, "column"), ({"json": "modes.0"}, {}, "JSON Pointer"),
    ({"json": "/a", **WORD}, {}, "just one"), ({**WORD, "take": "peak"}, {}, "absmax"),
    ({"length": 3}, {}, "interface: batch"), ({"column": 1}, {"interface": "batch"}, "single"),
    ({"column": 2, "along": 1}, {}, "along orders"),
    ({"formula": "x", **WORD}, {}, "cannot have match"),
    ({"formula": "y + 1"}, {}, "defined before"), ({"formula": "w"}, {}, "unknown name 'w'")])
def test_keys_that_do_not_go_together(tmp_path: Path, output: Any, model: Any, cause: str) -> None:
    write_study(tmp_path, "echo {{x}}", {"u": {}, "y": output}, **model)
    assert cause in tailrank(tmp_path, "check", "study.yaml", status=2).stderr
