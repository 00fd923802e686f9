"""Writes the first three modes of a simply supported beam to result.json. Units: N, m, kg."""

import json
import math
import sys
from pathlib import Path

beam = json.loads(Path(sys.argv[1]).read_text())
first = math.pi / (2 * beam["span"] ** 2) * math.sqrt(beam["stiffness"] / beam["mass"])
modes = [{"half_waves": n, "frequency": n * n * first} for n in (1, 2, 3)]
Path("result.json").write_text(json.dumps({"modes": modes}, indent=2))
