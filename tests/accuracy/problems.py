"""Studies whose failure probabilities are known, and the settings under which they are tried."""

import csv
import shlex
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import yaml

HERE = Path(__file__).resolve().parent
STUDIES = HERE.parents[1] / "studies"

PAPER_BUDGETS = {"beam": 12, "truss": 40, "frame": 100, "heat": 100}
BUDGET, LARGE_BUDGET, MANY_INPUTS = 200, 500, 10
SMOOTH_GROUPS = ("paper", "benchmarks", "further")
HARD_GROUPS = ("hard", "variants", "practice", "held-out")
SAMPLING_BUDGET, FEW_INPUTS, PRECISION = 2000, 12, 0.02

SETTINGS = {
    "own": "the problem's own budget",
    "200": f"{BUDGET} runs",
    "precision": f"precision: {PRECISION}, within {BUDGET} runs",
    "2000": f"{SAMPLING_BUDGET} runs, for over {FEW_INPUTS} inputs",
    "series": "the problem's own budget, with its series exposed",
    "no-collapse": "the problem's own budget, where it diverges and the study has no `collapse`",
}


@dataclass(frozen=True)
class Problem:
    name: str
    group: str
    study: dict[str, Any]
    truths: dict[float, float]  # the probability at each threshold
    setting: str = "own"
    series: dict[str, Any] = field(default_factory=dict)
    diverges: bool = False

    @property
    def inputs(self) -> int:
        return count_inputs(self.study)

    @property
    def budget(self) -> int:
        return int(self.study["adaptive"]["budget"])

    def changed(self, setting: str, **keys: Any) -> "Problem":
        return replace(self, setting=setting, study={**self.study, **keys})


def count_inputs(study: dict[str, Any]) -> int:
    return sum(entry.get("count", 1) for entry in study["inputs"].values())


def load(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def batch_model(*arguments: str) -> dict[str, str]:
    return {"command": shlex.join([sys.executable, str(HERE / "models.py"), *arguments]),
            "interface": "batch"}


def paper_problem(name: str) -> Problem:
    """The study as it ships, without its own designs and methods."""
    folder = STUDIES / name
    whole = load(folder / "study.yaml")
    study = {key: whole[key] for key in ("inputs", "correlations", "model", "outputs", "thresholds")
             if key in whole}
    study["model"]["command"] = shlex.quote(str((folder / study["model"]["command"]).resolve()))
    study["adaptive"] = {"budget": PAPER_BUDGETS[name]}
    with (folder / "published.csv").open(encoding="utf-8") as published:
        truths = {float(row["threshold"]): float(row["value"]) for row in csv.DictReader(published)
                  if row["source"] == "reference" and row["column"] == "pf"}
    return Problem(name, "paper", study, truths)


def listed_problems(group: str) -> list[Problem]:
    problems = []
    for name, study in load(HERE / f"{group}.yaml").items():
        study.setdefault("thresholds", [{"below": 0}])
        study.setdefault("model", batch_model(name))
        usual = LARGE_BUDGET if count_inputs(study) > MANY_INPUTS else BUDGET
        study["adaptive"] = {"budget": study.pop("budget", usual)}
        threshold = study["thresholds"][0]
        truths = {float(threshold.get("above", threshold.get("below", 0))): study.pop("pf")}
        problems.append(Problem(name, group, study, truths, series=study.pop("series", {}),
                                diverges=study.pop("diverges", False)))
    return problems


def hard_settings(plain: Problem) -> list[Problem]:
    problem = plain
    tried = []
    if plain.diverges:
        tried.append(plain.changed("no-collapse"))
        problem = plain.changed("own", model={**plain.study["model"], "collapse": "any"})
    tried += [problem, problem.changed("200", adaptive={"budget": BUDGET}),
              problem.changed("precision", adaptive={"budget": BUDGET, "precision": PRECISION})]
    if problem.inputs > FEW_INPUTS:
        tried.append(problem.changed("2000", adaptive={"budget": SAMPLING_BUDGET}))
    if problem.series:
        tried.append(problem.changed("series", model=batch_model(problem.name, "series"),
                                     outputs={"y": problem.series}))
    return tried


def all_problems() -> list[Problem]:
    """Each problem under each of its settings."""
    smooth = [paper_problem(name) for name in PAPER_BUDGETS]
    smooth += [problem for group in SMOOTH_GROUPS[1:] for problem in listed_problems(group)]
    return smooth + [tried for group in HARD_GROUPS for problem in listed_problems(group)
                     for tried in hard_settings(problem)]
