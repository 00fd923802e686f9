"""The four model programs, against an independent implementation and closed forms."""

import math
import random
import subprocess

import pytest

from harness import BUILD, ROOT, parse_csv

TOLERANCES = {"beam": 1e-8, "truss": 1e-8, "frame": 1e-8, "heat": 3e-4}


def call(name: str, text: str, *options: str) -> subprocess.CompletedProcess[str]:
    return subprocess.run([BUILD / "studies" / name, *options], input=text, text=True,
                          capture_output=True, timeout=60)


def batch(points: list[list[float]]) -> str:
    return "".join(" ".join(map(repr, point)) + "\n" for point in points)


def solve(name: str, *points: list[float]) -> list[float]:
    done = call(name, batch(list(points)))
    assert done.returncode == 0, done.stderr
    return [float(line) for line in done.stdout.splitlines()]


def reference(name: str) -> list[list[float]]:
    rows = parse_csv((ROOT / "studies" / name / "reference-points.csv").read_text())
    return [[float(cell) for cell in row.values()] for row in rows]


@pytest.mark.parametrize("name", TOLERANCES)
def test_a_model_matches_the_reference_points(name: str) -> None:
    rows = reference(name)
    assert solve(name, *(row[:-1] for row in rows)) == pytest.approx(
        [row[-1] for row in rows], rel=TOLERANCES[name])


@pytest.mark.parametrize("name", TOLERANCES)
def test_a_response_does_not_depend_on_the_rest_of_its_batch(name: str) -> None:
    points = [row[:-1] for row in reference(name)]
    assert solve(name, *points)[-1:] == solve(name, points[-1])


def test_the_truss_obeys_the_unit_load_method() -> None:
    numbers = random.Random(1)
    for _ in range(10):
        point = [value * numbers.uniform(0.2, 5) for value in reference("truss")[0][:-1]]
        a1, a2, e1, e2, *loads = point
        chords = sum(w * p for w, p in zip([36, 100, 140, 140, 100, 36], loads)) / (e1 * a1)
        diagonals = 2 * math.sqrt(2) * sum(
            w * p for w, p in zip([1, 3, 5, 5, 3, 1], loads)) / (e2 * a2)
        assert solve("truss", point) == pytest.approx([(chords + diagonals) / 10], rel=1e-11)


def test_a_frame_with_rigid_floors_sways_as_a_shear_building() -> None:
    """Slender columns, whose ends cannot turn: each storey's drift is V h^3 / (12 E sum I)."""
    p1, p2, p3, modulus = 3.0, 2.0, 1.0, 2e7
    i1, i2, i3, i4 = inertias = [1e-7, 2e-7, 3e-7, 4e-7]
    storeys = [(4.8768, i3 + i4, 3 * p1 + p2 + p3), (3.6576, i2 + i3, 3 * p1 + p2),
               (3.6576, i2 + i3, 3 * p1), (3.6576, i1 + i2, 2 * p1), (3.6576, i1 + i2, p1)]
    sway = sum(100 * shear * h ** 3 / (12 * modulus * 2 * i) for h, i, shear in storeys)
    point = [p1, p2, p3, modulus, modulus, *inertias, *[1.0] * 12]
    assert solve("frame", point) == pytest.approx([sway], rel=1e-5)


def test_the_plate_with_an_even_conductivity_follows_its_fourier_series() -> None:
    def overlap(k: float) -> float:
        """Of cos(k s) over A and over B, with s measured from the lower or the left edge."""
        if k == 0:
            return 0.1 * 0.1 / 2
        return (math.sin(0.8 * k) - math.sin(0.7 * k)) * (math.sin(0.3 * k) - math.sin(0.2 * k)) \
            / k ** 2

    across = [m * math.pi for m in range(200)]
    up = [(n + 0.5) * math.pi for n in range(200)]
    series = sum(4 * overlap(p) * overlap(q) / (p * p + q * q) for p in across for q in up)
    median_conductivity = 1 / math.sqrt(1 + 0.3 ** 2)
    assert solve("heat", [0.0] * 53) == pytest.approx(
        [2000 * series / 0.01 / median_conductivity], rel=5e-5)


def test_nested_dissection_agrees_with_the_band_solver() -> None:
    numbers = random.Random(2)
    point = [numbers.gauss(0, 3) for _ in range(53)]
    by_band = float(call("heat", batch([point]), "--temperatures").stdout.split()[-1])
    assert solve("heat", point) == pytest.approx([by_band], rel=1e-10)


def test_an_unstable_structure_has_no_response() -> None:
    assert math.isnan(solve("truss", [0.002, 0, 2e5, 2e5, *[50] * 6])[0])


@pytest.mark.parametrize("line, cause", [
    ("1 2 3 4", "fewer"), ("1 2 3 4 5 6", "more"), ("1 2 3,5 4 5", "input 3"),
    ("1 2 3 4 nan", "input 5"), ("", "fewer")])
def test_a_wrong_line_is_named(line: str, cause: str) -> None:
    done = call("beam", f"1 1 1 1 1\n{line}\n")
    assert (done.returncode, done.stdout) == (1, "0.25\n")
    assert "line 2" in done.stderr and cause in done.stderr
