"""How the processor time of a whole adaptive study grows with its inputs, outputs and budget."""

import sys
import tempfile
from pathlib import Path
from typing import Any

import yaml

from trials import run_program

MOST_INPUT_RATIO, MOST_OUTPUT_RATIO = 15, 3
LARGE_BUDGET, MOST_SECONDS = 10000, 60


def formula(inputs: int, first: int) -> str:
    """A sum with falling weights and one square, which starts at another input for each output."""
    terms = [f"x{(first + i) % inputs + 1}/{i + 1}" for i in range(inputs)]
    return " + ".join([*terms, f"0.05*x{first % inputs + 1}^2", str(first / 1000)])


def seconds(program: Path, inputs: int, outputs: int, budget: int) -> float:
    study: dict[str, Any] = {
        "inputs": {"x": {"distribution": "normal", "mean": 0, "std": 1, "count": inputs}},
        "model": {"formula": {f"y{j}": formula(inputs, j) for j in range(outputs)}},
        "thresholds": [{"output": "y0", "above": 4.5}],
        "adaptive": {"budget": budget}}
    label = f"{inputs} inputs, {outputs} outputs, {budget} runs"
    with tempfile.TemporaryDirectory() as name:
        Path(name, "study.yaml").write_text(yaml.safe_dump(study), encoding="utf-8")
        taken, _ = run_program(program, Path(name), label)
    print(f"{label:<40}{taken:>7.1f} s", flush=True)
    return taken


def main() -> int:
    program = Path(sys.argv[1]).resolve()
    by_inputs = seconds(program, 1000, 1, 100) / seconds(program, 100, 1, 100)
    by_outputs = seconds(program, 10, 100, 60) / seconds(program, 10, 10, 60)
    large = seconds(program, 5, 1, LARGE_BUDGET)
    checks = [(f"ten times the inputs: {by_inputs:.1f} times as long; at most {MOST_INPUT_RATIO}",
               by_inputs <= MOST_INPUT_RATIO),
              (f"ten times the outputs: {by_outputs:.1f} times as long; at most "
               f"{MOST_OUTPUT_RATIO}", by_outputs <= MOST_OUTPUT_RATIO),
              (f"a budget of {LARGE_BUDGET}: {large:.0f} s; under {MOST_SECONDS} s",
               large < MOST_SECONDS)]
    print("", *(f"{'met   ' if met else 'MISSED'} {text}" for text, met in checks), sep="\n")
    return 0 if all(met for _, met in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
