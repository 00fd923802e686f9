"""Studies whose failure probabilities are known."""

import csv
import shlex
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

HERE = Path(__file__).resolve().parent
STUDIES = HERE.parents[1] / "studies"

PAPER_BUDGETS = {"beam": 12, "truss": 40, "frame": 100, "heat": 100}
BUDGET, LARGE_BUDGET, MANY_INPUTS = 200, 500, 10


@dataclass(frozen=True)
class Problem:
    name: str
    group: str  # paper, benchmarks or further
    study: dict[str, Any]
    truths: dict[float, float]  # the probability at each threshold

    @property
    def budget(self) -> int:
        if self.group == "paper":
            return PAPER_BUDGETS[self.name]
        inputs = sum(entry.get("count", 1) for entry in self.study["inputs"].values())
        return LARGE_BUDGET if inputs > MANY_INPUTS else BUDGET


def load(path: Path) -> Any:
    return yaml.safe_load(path.read_text(encoding="utf-8"))


def paper_problem(name: str) -> Problem:
    """The study as it ships, without its own designs and methods."""
    folder = STUDIES / name
    whole = load(folder / "study.yaml")
    study = {key: whole[key] for key in ("inputs", "correlations", "model", "outputs", "thresholds")
             if key in whole}
    study["model"]["command"] = shlex.quote(str((folder / study["model"]["command"]).resolve()))
    with (folder / "published.csv").open(encoding="utf-8") as published:
        truths = {float(row["threshold"]): float(row["value"]) for row in csv.DictReader(published)
                  if row["source"] == "reference" and row["column"] == "pf"}
    return Problem(name, "paper", study, truths)


def formula_problems(group: str) -> list[Problem]:
    problems = []
    for name, study in load(HERE / f"{group}.yaml").items():
        study.setdefault("thresholds", [{"below": 0}])
        problems.append(Problem(name, group, study, {0: study.pop("pf")}))
    return problems


def all_problems() -> list[Problem]:
    return ([paper_problem(name) for name in PAPER_BUDGETS] + formula_problems("benchmarks")
            + formula_problems("further"))
