"""The files that a study leaves: tables, plots and the page."""

import base64
import json
import re
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path
from xml.etree import ElementTree

import pytest

from harness import ROOT, run_study, table, tailrank, write

BAR = """
inputs:
  R: {distribution: normal, mean: 5, std: 0.8, unit: kN}
  S: {distribution: normal, mean: 2, std: 0.6, unit: kN}
model: {formula: R - S}
outputs: {margin: {unit: kN}}
"""
FORM_ONLY = BAR + """
surrogates: {}
thresholds: [{output: margin, below: [0, 1]}]
reliability: {on_model: {method: form}}
"""
EVERYTHING = BAR + """
correlations: {pairs: [[R, S, 0.2]]}
design: {sizes: [10, 15, 20]}
surrogates: {lra: {max_rank: 2, max_degree: 2}, pce: {max_degree: 2}}
validation: {size: 5000}
thresholds:
  - {output: margin, below: [1, 0.5, -40]}
  - {name: overload, limit_state: 3.5 - S}
reliability:
  on_surrogates: {method: mc, samples: 2e4}
  on_model: [{method: form}, {method: mc, samples: 2e4}]
adaptive: {budget: 10}
"""
FORM_PLOTS = {"margin-probability", "margin-importance", "inputs-density"}
INTERFACE = {
    "reliability": "event,threshold,model,n,method,pf,beta,cov,pf_low,pf_high,model_runs,status",
    "surrogates": "output,model,n,rank,degree,q,terms,err_design,err_validation",
    "conditional_errors": "output,threshold,model,n,points,err_conditional",
    "design_points": "event,threshold,model,n,input,x,u,importance",
    "moments": "output,model,n,mean,std",
    "sensitivity": "output,model,n,input,first,total",
}


class Page(HTMLParser):
    def __init__(self, results: Path) -> None:
        super().__init__()
        self.tags: list[tuple[str, dict[str, str | None]]] = []
        self.text = ""
        self.feed((results / "report.html").read_text(encoding="utf-8"))

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        self.tags.append((tag, dict(attrs)))

    def handle_data(self, data: str) -> None:
        self.text += data

    def values(self, tag: str, attribute: str) -> list[str]:
        return [found[attribute] or "" for name, found in self.tags if name == tag]


def stems(folder: Path, extension: str) -> set[str]:
    return {path.stem for path in folder.glob(f"*.{extension}")}


def words_in(svg: Path) -> str:
    """Also proves that the picture is well-formed."""
    return "".join(ElementTree.parse(svg).getroot().itertext()).replace("\u2060", "")


def assert_all_drawn(results: Path) -> None:
    assert stems(results / "plots", "svg") == stems(results / "plots", "gp")


@pytest.fixture(scope="module")
def full(tmp_path_factory: pytest.TempPathFactory) -> Path:
    folder = tmp_path_factory.mktemp("full")
    assert run_study(folder, EVERYTHING, status=None).returncode in (0, 4)
    return folder / "out"


def test_every_table_has_its_columns_even_when_empty(tmp_path: Path) -> None:
    run_study(tmp_path, FORM_ONLY)
    tables = tmp_path / "out/tables"
    for name, columns in INTERFACE.items():
        assert (tables / f"{name}.csv").read_text().startswith(columns + ",")
    assert table(tmp_path / "out", "surrogates") == []
    assert stems(tables, "csv") == stems(tables, "md") == stems(tables, "tex")
    assert (tmp_path / "out/timings.csv").read_text().startswith("step,model,n,seconds\n")


def test_the_manual_lists_the_columns(full: Path) -> None:
    manual = "".join(page.read_text("utf-8") for page in (ROOT / "docs").glob("*.md"))
    manual = manual.replace("`", "")
    for path in (full / "tables").glob("*.csv"):
        columns = path.read_text().splitlines()[0].replace(",", ", ")
        assert f"| {path.stem} | {columns} |" in manual


def test_cells_that_do_not_apply_are_empty(full: Path) -> None:
    [never] = table(full, "reliability", threshold=-40, model="original", method="mc")
    assert (never["n"], never["beta"], never["status"]) == ("", "", "no_failures")
    assert {row["threshold"] for row in table(full, "reliability", event="overload")} == {"0"}
    for path in (full / "tables").iterdir():
        assert not re.search(r"\b(nan|inf)\b", path.read_text(), re.IGNORECASE), path


def test_reading_tables_show_the_same_figures(full: Path) -> None:
    [row] = table(full, "reliability", threshold=1, model="lra", n=20)
    digits, power = f"{float(row['pf']):.2e}".split("e")
    lines = (full / "tables/reliability.md").read_text().splitlines()
    heads, _, cells = ([cell.strip() for cell in line.split("|")] for line in lines[2:5])
    assert cells[1] == "≤ 1"
    assert cells[heads.index("LRA, N = 20")] == f"{digits}e{int(power)}"
    assert f"{digits}$\\cdot10^{{{int(power)}}}$" in (full / "tables/reliability.tex").read_text()


def test_every_kind_of_plot_is_drawn_with_units(full: Path) -> None:
    kinds = ["probability", "beta-ratio", "probability-by-size", "beta-ratio-by-size", "runs",
             "importance"]
    expected = {f"{name}-{kind}" for name in ("margin", "overload") for kind in kinds}
    expected |= {f"margin-{kind}" for kind in ("density", "density-log", "tail", "sensitivity",
                                               "predicted")}
    assert stems(full / "plots", "svg") == expected | {"adaptive", "inputs-density"}
    assert "Probability density [1/kN]" in words_in(full / "plots/margin-density.svg")
    assert "threshold of margin [kN]" in words_in(full / "plots/margin-probability.svg")


def test_scripts_run_by_themselves_from_anywhere(full: Path, tmp_path: Path) -> None:
    plots = shutil.copytree(full / "plots", tmp_path / "moved here",
                            ignore=shutil.ignore_patterns("*.svg"))
    for script in plots.glob("*.gp"):
        done = subprocess.run(["gnuplot", script], cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        picture = script.with_suffix(".svg")
        assert picture.read_bytes() == (full / "plots" / picture.name).read_bytes()


def test_the_page_starts_with_the_answer_and_needs_no_network(full: Path) -> None:
    page = Page(full)
    sections = page.values("section", "id")
    assert sections == ["answer", "drivers", "problem", "evidence", "record"]
    assert {link.removeprefix("#") for link in page.values("a", "href")} == set(sections)
    pictures = {base64.b64decode(source.removeprefix("data:image/svg+xml;base64,"))
                for source in page.values("img", "src")}
    assert pictures == {path.read_bytes() for path in (full / "plots").glob("*.svg")}
    assert "covers sampling error only" in page.text
    assert "independent variables of the Cholesky factor" in page.text


def test_the_page_states_the_problem_and_how_it_was_run(full: Path) -> None:
    text = Page(full).text
    assert "3.5 - S ≤ 0" in text and EVERYTHING.strip() in text
    assert "tailrank run study.yaml -o out" in text and "the formula R - S" in text
    assert re.search(r"fingerprint[0-9a-f]{12}", text)
    assert re.search(r"calculation of \d{4}-\d\d-\d\d", text)


def test_the_page_shows_the_lines_of_a_template_that_vary(tmp_path: Path) -> None:
    write(tmp_path / "deck.tpl", "# a long mesh\necho {{x}} # <b>\n")
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model: {command: sh deck, templates: [deck.tpl]}
        design: {sizes: [4]}
        surrogates: {pce: {degree: 1}}
        """)
    text = Page(tmp_path / "out").text
    assert "2  echo {{x}} # <b>" in text and "a long mesh" not in text


def test_plots_are_equally_wide_and_densities_mark_the_thresholds(full: Path) -> None:
    pictures = [path.read_text() for path in (full / "plots").glob("*.svg")]
    assert len({re.findall(r'viewBox="0 0 (\d+)', picture)[0] for picture in pictures}) == 1
    assert 'thresholds = "1 0.5 -40 "' in (full / "plots/margin-density.gp").read_text()


def test_runs_without_a_value_are_counted_and_plotted(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 1, std: 1}}
        model: {formula: sqrt(x), on_failure: skip}
        design: {sizes: [31]}
        surrogates: {pce: {max_degree: 2}}
        thresholds: [{above: 1}]
        """, status=None)
    # The points are at the probabilities k / 32, so x is below 0 for 5 and at least 1 for 16.
    blocks = (tmp_path / "out/plots/y-runs.dat").read_text().split("\n\n\n")
    assert [len(re.findall(r"^\d", block, re.M)) for block in blocks] == [10, 16, 5]
    assert "y ≥ 1101605" in Page(tmp_path / "out").text


def test_one_estimate_is_not_plotted(tmp_path: Path) -> None:
    run_study(tmp_path, FORM_ONLY.replace("[0, 1]", "0"))
    assert stems(tmp_path / "out/plots", "gp") == FORM_PLOTS - {"margin-probability"}


def test_without_gnuplot_the_study_finishes_and_old_pictures_go(tmp_path: Path) -> None:
    run_study(tmp_path, FORM_ONLY)
    done = tailrank(tmp_path, "run", "study.yaml", "-o", "out", env={"PATH": "/nowhere"})
    assert done.stderr.count("gnuplot is not installed") == 1
    assert stems(tmp_path / "out/plots", "gp") == FORM_PLOTS
    assert stems(tmp_path / "out/plots", "svg") == set()
    assert "gnuplot plots/margin-probability.gp" in Page(tmp_path / "out").text


def test_only_stale_files_of_ours_are_removed(full: Path, tmp_path: Path) -> None:
    results = shutil.copytree(full, tmp_path / "out")
    own = [write(results / name, "mine") for name in ("plots/mine.gp", "tables/mine.csv")]
    run_study(tmp_path, FORM_ONLY)
    assert stems(results / "plots", "gp") == FORM_PLOTS | {"mine"}
    assert all(path.read_text() == "mine" for path in own)
    assert (results / "surrogates/margin-lra-20.yaml").exists()


def test_failed_runs_stand_beside_the_results(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 1, std: 1}}
        model: {formula: sqrt(x), on_failure: skip}
        design: {sizes: [30]}
        surrogates: {pce: {max_degree: 3}}
        thresholds: [{output: y, above: [1.5]}]
        reliability: {on_surrogates: {method: mc, samples: 1e4}}
        """)
    results = tmp_path / "out"
    names = ("reliability", "surrogates", "moments", "sensitivity", "quantiles")
    [failed] = {row["failed_runs"] for name in names for row in table(results, name)}
    assert int(failed) > 0
    assert f" [{failed}] |" in (results / "tables/reliability.md").read_text()
    assert "Runs left out" in Page(results).text


def test_a_constant_response_has_a_report(tmp_path: Path) -> None:
    done = run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1}}
        model: {formula: 192.53 + 0 * x}
        design: {sizes: [10]}
        thresholds: [{output: y, above: [100, 200]}]
        reliability: {on_surrogates: {method: mc, samples: 1000}}
        """, status=None)
    assert "could not draw" not in done.stderr
    assert_all_drawn(tmp_path / "out")
    assert "only an upper bound is known" in Page(tmp_path / "out").text


def test_the_plot_of_many_inputs_keeps_the_largest(tmp_path: Path) -> None:
    run_study(tmp_path, """
        inputs: {x: {distribution: normal, mean: 0, std: 1, count: 120}}
        model: {formula: x117 + 0.5 * x3}
        design: {sizes: [30]}
        surrogates: {pce: {degree: 1}}
        """)
    shown = re.findall(r"^# (x\d+)$", (tmp_path / "out/plots/y-sensitivity.dat").read_text(), re.M)
    assert shown[:2] == ["x117", "x3"] and len(shown) == 20
    assert_all_drawn(tmp_path / "out")


def test_names_and_units_stay_text(tmp_path: Path) -> None:
    name = "=../`touch hit` $(touch hit) <i>_'\"&#x]]> %s \\n {{name}} σ力"
    study = {
        "name": "<script>", "description": name + "\nsystem 'touch hit'",
        "inputs": {name + " in": {"distribution": "normal", "mean": 0, "std": 1, "unit": name}},
        "model": {"command": "cat", "interface": "batch"},
        "outputs": {name: {"unit": name + "\nsystem 'touch hit'"}},
        "design": {"sizes": [8]}, "surrogates": {"pce": {"degree": 1}},
        "thresholds": [{"output": name, "above": [1, 2]}],
        "reliability": {"on_surrogates": {"method": "mc", "samples": 10000}},
    }
    run_study(tmp_path, json.dumps(study, ensure_ascii=False))
    results = tmp_path / "out"
    assert not list(tmp_path.rglob("hit"))
    assert {path.name for path in tmp_path.iterdir()} == {"study.yaml", "out"}
    assert_all_drawn(results)
    assert all(name in words_in(picture) for picture in (results / "plots").glob("*.svg"))
    page = Page(results)
    assert name in page.text and not {"script", "i"} & {tag for tag, _ in page.tags}
    assert {row["event"] for row in table(results, "reliability")} == {"'" + name}
    assert len(list((results / "surrogates").iterdir())) == 1


def test_own_figures_get_their_data_and_the_house_style(tmp_path: Path) -> None:
    write(tmp_path / "points.txt", "0 0\n1 1\n")
    write(tmp_path / "art/line.gp", "eval svg(300, 200)\nplot data with lines lc rgb blue\n")
    write(tmp_path / "art/broken.gp", "plot nothing(\n")
    done = run_study(tmp_path, FORM_ONLY + """
figures:
  - {script: art/line.gp, data: cat points.txt, caption: A straight line}
  - {script: art/broken.gp}
  - {script: art/line.gp, data: "echo no mesh >&2; exit 1"}
""")
    plots = tmp_path / "out/plots"
    assert (plots / "line.dat").read_text() == "0 0\n1 1\n"
    assert 'viewBox="0 0 300 200"' in (plots / "line.svg").read_text()
    assert stems(plots, "svg") == FORM_PLOTS | {"line"}
    assert "could not draw plots/broken.gp" in done.stderr and "no mesh" in done.stderr
    assert all(text in Page(tmp_path / "out").text for text in ("A straight line", "no mesh"))
