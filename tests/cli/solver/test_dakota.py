"""Drivers that were written for Dakota."""

from pathlib import Path

import pytest

from harness import tailrank, write
from solvers import evaluate, kept_folders, values, write_study


def test_dakota_files(tmp_path: Path) -> None:
    write(tmp_path / "driver", '#!/bin/sh\nprintf "1.5D0 a\\n  2.5\\n" > "$2"\n')
    write_study(tmp_path, "./driver", {"a": {}, "b": {}}, interface="dakota", keep_folders=True)
    done = evaluate(tmp_path, [0.25])
    assert values(done, "a") + values(done, "b") == [1.5, 2.5]
    lines = (kept_folders(tmp_path)[0] / "params.in").read_text().splitlines()
    assert [line.strip() for line in lines] == [
        "1 variables", "2.500000000000000e-01 x", "2 functions", "1 ASV_1:a", "1 ASV_2:b",
        "1 derivative_variables", "1 DVV_1:x", "0 analysis_components", "1 eval_id", "0 metadata"]


@pytest.mark.parametrize("results", ["FAIL 1 2", "Failed", "1 a", "1 b 2 a", "1 nan", "1 2 3",
                                     "1 2 [ 3", "1 2.5E", "1 [ 2 ]"])
def test_bad_dakota_results_fail(tmp_path: Path, results: str) -> None:
    write(tmp_path / "driver", f'#!/bin/sh\necho {results} > "$2"\n')
    write_study(tmp_path, "./driver", {"a": {}, "b": {}}, interface="dakota")
    assert "results.out" in evaluate(tmp_path, status=3).stderr


@pytest.mark.parametrize("results", [
    "1.5 a [ 1 2 ] 2.5 2nd_mode [3 4]", "1.5 a\n2.5 2nd_mode\n[ 1 2 ]\n[ 3\n4 ]\n[[ 1 0\n0 1 ]]",
    "1.5 1st 2.5 u[2]", "1.5[1 2]2.5"])
def test_gradients_and_labels_are_passed_over(tmp_path: Path, results: str) -> None:
    write(tmp_path / "driver", f'#!/bin/sh\necho "{results}" > "$2"\n')
    write_study(tmp_path, "./driver", {"a": {}, "2nd_mode": {}}, interface="dakota")
    done = evaluate(tmp_path)
    assert values(done, "a") + values(done, "2nd_mode") == [1.5, 2.5]


def test_a_driver_that_answers_each_request_gives_a_series(tmp_path: Path) -> None:
    write(tmp_path / "driver", """
        #!/bin/sh
        awk -F: '/ASV/ { print ++n * (n == 2 ? -3 : 1), $2 }' "$1" > "$2"
        """)
    write_study(tmp_path, "./driver", {"u": {"length": 3, "take": "min"}, "v": {}},
                interface="dakota")
    done = evaluate(tmp_path)
    assert values(done, "u") + values(done, "v") == [-6, 4]


@pytest.mark.parametrize("files", [[], ["my_driver"]])
def test_a_driver_and_its_helper_need_no_dot(tmp_path: Path, files: list[str]) -> None:
    write(tmp_path / "my_helper", "#!/bin/sh\necho 2\n")
    write_study(tmp_path, "my_driver", interface="dakota", files=files)
    for factor in (1, 3):
        write(tmp_path / "my_driver", f'#!/bin/sh\necho $(({factor} * $(my_helper))) > "$2"\n')
        assert values(evaluate(tmp_path)) == [2 * factor]


@pytest.mark.parametrize("name, cause", [("tip load", "has a space"), ("1e3", "reads as a number")])
def test_a_name_that_dakota_forbids_is_refused(tmp_path: Path, name: str, cause: str) -> None:
    write_study(tmp_path, "true", {name: {}}, interface="dakota")
    assert f"'{name}' {cause}" in tailrank(tmp_path, "check", "study.yaml", status=2).stderr


def test_the_aprepro_format(tmp_path: Path) -> None:
    write(tmp_path / "driver", '#!/bin/sh\necho 1 > "$2"\n')
    write_study(tmp_path, "./driver", interface="dakota", parameters_format="aprepro",
                keep_folders=True)
    evaluate(tmp_path, [1.5])
    lines = (kept_folders(tmp_path)[0] / "params.in").read_text().splitlines()
    assert [" ".join(line.split()) for line in lines] == [
        "{ DAKOTA_VARS = 1 }", "{ x = 1.500000000000000e+00 }", "{ DAKOTA_FNS = 1 }",
        "{ ASV_1:y = 1 }", "{ DAKOTA_DER_VARS = 1 }", "{ DVV_1:x = 1 }", "{ DAKOTA_AN_COMPS = 0 }",
        "{ DAKOTA_EVAL_ID = 1 }", "{ DAKOTA_METADATA = 0 }"]
