import csv
import json
import math
from pathlib import Path

import pytest

RING = "deviations --sites 30 --particles 15 --q 1/2"


def rows(result):
    return [
        {name: float(text) for name, text in row.items()}
        for row in csv.DictReader(result.stdout.splitlines())
    ]


def test_one_particle_in_every_format(run):
    request = "deviations -L 5 -n 1 --gamma -1:1:3,1/2 --gamma 2"
    found = rows(run(f"{request} --format csv"))
    for row, gamma in zip(found, [-1, 0, 1, 0.5, 2], strict=True):
        j = math.exp(gamma)
        expected = {"gamma": gamma, "E": j - 1, "j": j, "G": gamma * j - j + 1}
        assert row == pytest.approx(expected, abs=1e-7)
    run(f"{request} --format json -o rows.json")
    assert json.loads(Path("rows.json").read_text())["deviations"] == found
    _, header, *lines = run(request).stdout.splitlines()
    assert [dict(zip(header.split(), map(float, line.split()))) for line in lines] == found


def test_currents_and_methods(run):
    request = "deviations -L 8 -n 3 --p 1/2 --q 2 --current -4:1 --format csv"
    by_roots, by_matrix = rows(run(request)), rows(run(f"{request} --method matrix"))
    assert [row["j"] for row in by_roots] == [-4 + place / 4 for place in range(21)]
    for one, other in zip(by_roots, by_matrix):
        assert one == pytest.approx(other, abs=1e-6)


def test_an_impossible_current_is_valid_json(run):
    printed = run("deviations -L 8 -n 3 --current -1 --format json").stdout
    assert json.loads(printed)["deviations"] == [{"gamma": "-inf", "E": -1, "j": -1, "G": "inf"}]


def test_no_digit_is_noise(run):
    printed = run("deviations -L 200 -n 100 --q 1/4 --gamma -0.5 --format csv").stdout
    assert printed.splitlines()[1] == "-0.5,-0.75,0,0.75"


@pytest.mark.parametrize("request_", ["--gamma -1:1", "--current 1:2"])
def test_plots(run, request_):
    noted = run(f"deviations -L 4 -n 1 {request_} --plot --format csv -o plot.svg").stderr
    assert "--plot does not use --format" in noted
    assert "<svg" in Path("plot.svg").read_text()


@pytest.mark.filterwarnings("ignore::DeprecationWarning")  # old matplotlib on new pyparsing
def test_cumulants_names_the_options_that_it_does_not_use(run):
    plot = "cumulants -L 4 -n 1 --plot generating -o plot.svg"
    assert run(plot).stderr == ""
    assert "does not use --format, --digits" in run(f"{plot} --format csv --digits 5").stderr
    assert "does not use --sites" in run("cumulants --formula -L 4").stderr


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("deviations --gamma 1", "which ring"),
        (RING, "either --gamma or --current"),
        (f"{RING} --gamma 1 --current 1", "either --gamma or --current"),
        (f"{RING} --gamma 0:1:0.1", "FROM:TO:COUNT"),
        (f"{RING} --gamma 0:1:1000000", "ask for fewer"),
        (f"{RING} --gamma 1,,2", "not a finite number"),
        (f"{RING} --gamma 300", "magnitude of gamma"),
        (f"{RING} --gamma 1 --q x", "rational numbers"),
        (f"{RING} --gamma 1 --method matrix", "default method"),
        (f"{RING} --gamma 0:1 --plot", "needs a file"),
        (f"{RING} --gamma 1 --plot -o a.png", "one range"),
    ],
)
def test_bad_input(run, line, message):
    result = run(line, status=2)
    assert message in result.stderr
    assert result.stdout == ""


def test_the_name_of_the_file_gives_the_format(run, tmp_path):
    request = "deviations -L 6 -n 3 --gamma 0,1"
    run(f"{request} -o a.csv")
    assert (tmp_path / "a.csv").read_text() == run(f"{request} --format csv").stdout
