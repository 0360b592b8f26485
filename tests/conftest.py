import json
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from typer.testing import CliRunner

from treespecies.cli import app

pytest.register_assert_rewrite("contract", "invariants")
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="Let tests/slow try far more cases.")


def _data(name):
    return json.loads((Path(__file__).parent / "data" / f"{name}.json").read_text())


@pytest.fixture(scope="session")
def paper():
    return _data("paper")


@pytest.fixture(scope="session")
def oeis():
    return _data("oeis")


@pytest.fixture(scope="session")
def reference():
    return _data("cumulants")


@pytest.fixture(scope="session")
def published_species():
    return _data("species")


@pytest.fixture
def run(tmp_path, monkeypatch):
    """Run the command in an empty folder, and check its exit status."""
    monkeypatch.chdir(tmp_path)

    def invoke(*arguments, status=0, stdin=None):
        words = arguments[0].split() if len(arguments) == 1 else arguments
        result = CliRunner().invoke(app, list(words), input=stdin, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result

    return invoke
