"""kperc reproduce, on small graphs."""

import csv
import html
import os
import re
import shlex
import shutil

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gnuplot"), reason="gnuplot is not installed")

PANELS = {
    "er": 12,
    "fixed-points": 6,
    "phase-diagrams": 8,
    "regular": 12,
    "scale-free": 12,
    "protein": 3,
    "gain-sublinear": 9,
    "gain-linear": 9,
    "gain-superlinear": 9,
    "heterogeneous": 6,
}


def rows_in(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def panels_in(script):
    return script.read_text().count("# Panel")


def first_command(page, figure):
    section = page.split(f'id="{figure}"')[1]
    return shlex.split(html.unescape(re.search("<code>(.*?)</code>", section)[1]))[1:]


def test_every_figure_and_the_page(kperc, tmp_path):
    network = "<b>it's.edges"
    kperc("generate --model sf --gamma 2.5 --kmin 4 -N 300 -o", network)
    kperc("reproduce -o new/paper --quick --seed 5 --graph", network)
    folder = tmp_path / "new" / "paper"
    assert {name: panels_in(folder / f"{name}.svg.gp") for name in PANELS} == PANELS

    page = (folder / "index.html").read_text()
    targets = set(re.findall(r'(?:href|src)="(?!#|data:)(.*?)"', page))
    assert {name + ending for name in PANELS for ending in (".svg", ".csv")} <= targets
    assert targets <= set(os.listdir(folder))
    assert "<b>it" not in page
    assert "is not the paper's" in page

    for figure in ("er", "phase-diagrams", "scale-free", "protein", "gain-linear"):
        stored = rows_in(folder / f"{figure}.csv")
        stored = [row for row in stored if row["panel"] == stored[0]["panel"]]
        again = kperc.rows(*first_command(page, figure))
        assert [{column: row[column] for column in again[0]} for row in stored] == again

    compared = rows_in(folder / "heterogeneous.csv")
    reinforced, mixed = (
        [float(row["ng_theory"]) for row in compared if row["other_K"] == other]
        for other in ("", "1")
    )
    larger = sum(a > b + 1e-9 for a, b in zip(reinforced, mixed, strict=True))
    assert f"K-core holds. In theory they are larger at {larger} points" in page
    assert "has the giant component of reinforcement" in page

    gap = max(abs(float(row["ng_diff"])) for row in rows_in(folder / "er.csv"))
    assert re.search(rf'href="#er">.*?</td><td>12</td><td>{gap:.4f} ', page)
    cases = {row["q"] for row in rows_in(folder / "er.csv") if row["panel"] == "h"}
    assert cases == {"0", "0.0628", "0.0783", "0.0939", "0.141"}


def test_without_the_protein_network(kperc, tmp_path):
    notes = kperc("reproduce -o paper --figure protein,fixed-points").stderr
    folder = tmp_path / "paper"
    assert [path.name for path in folder.glob("*.svg")] == ["fixed-points.svg"]
    assert "table S6" in notes
    assert "table S6" in (folder / "index.html").read_text()

    numbers = {row["printed"]: row for row in rows_in(folder / "printed-numbers.csv")}
    assert numbers["6339"]["computed"] == ""
    assert float(numbers["2.820"]["computed"]) == pytest.approx(2.81868, abs=1e-5)
    assert numbers["2.820"]["agrees"] == "no"
    assert "2.818682</td><td><b>no</b>, -0.05%" in (folder / "index.html").read_text()
    agreeing = {printed for printed, row in numbers.items() if row["agrees"] == "yes"}
    assert agreeing >= {"3.071", "0.164", "0.0134535", "0.606", "0.0621818", "0.490", "inf"}


def test_the_papers_network(kperc, tmp_path, networks):
    table = networks / "ppi_table.tsv"
    kperc("reproduce -o . --quick --figure protein --columns 2,4 --graph", table)
    numbers = rows_in(tmp_path / "printed-numbers.csv")
    assert [row["agrees"] for row in numbers if row["figure"] == "7"] == ["yes"] * 3
    assert "is not the paper's" not in (tmp_path / "index.html").read_text()
    assert max(abs(float(row["ng_diff"])) for row in rows_in(tmp_path / "protein.csv")) < 0.015


def test_bad_requests_write_nothing(kperc, tmp_path):
    (tmp_path / "protein.csv").write_text("1,2\n")
    assert "-o DIR" in kperc.error("reproduce")
    assert "gain-linear" in kperc.error("reproduce -o paper --figure gain")
    assert "needs --graph" in kperc.error("reproduce -o paper --columns 2,4")
    assert "absent" in kperc.error("reproduce -o paper --graph absent", status=1)
    assert "would overwrite" in kperc.error("reproduce -o . --graph protein.csv")
    assert "cannot make the folder" in kperc.error("reproduce -o protein.csv/paper", status=1)
    assert os.listdir(tmp_path) == ["protein.csv"]
