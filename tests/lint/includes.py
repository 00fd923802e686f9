"""Checks that includes run one way: a folder may use only those before it."""

import re
import sys
from pathlib import Path

ORDER = {
    "lib": ["core", "probability", "field", "sampling", "statistics", "surrogate", "reliability",
            "importance", "gp", "adaptive"],
    "runner": ["base", "formats", "study", "store", "executor", "solver", "model", "analysis",
               "report", "commands"],
}
# Executors know nothing of studies, so that they serve any command.
FORBIDDEN = {("executor", "study")}


def faults(top: str, order: list[str]) -> list[str]:
    found = []
    for path in sorted(Path(top).glob("*/**/*.[ch]")):
        folder = path.parts[1]
        if folder == "include":
            continue
        if folder not in order:
            return [f"{path}: {__file__} does not list its folder"]
        for used in re.findall(r'^#include "(\w+)/', path.read_text(encoding="utf-8"), re.M):
            if used not in order[:order.index(folder) + 1] or (folder, used) in FORBIDDEN:
                found.append(f"{path}: {folder}/ may not include from {used}/")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(line for item in ORDER.items() for line in faults(*item)) or None)
