"""Drawing takes longer than most of these studies, so only the tests that look at a plot draw."""

import pytest


@pytest.fixture(autouse=True)
def hide_gnuplot(request, monkeypatch, tmp_path):
    if "plots" not in request.fixturenames:
        monkeypatch.setenv("PATH", str(tmp_path))


@pytest.fixture
def plots(tmp_path):
    return tmp_path / "out" / "plots"
