"""What a new user meets: slips, tables in a terminal, figures and the tutorial."""

import json
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
ER = "--model er -c 10 -N 300 -K 3 -R 16"
needs_gnuplot = pytest.mark.skipif(not shutil.which("gnuplot"), reason="needs gnuplot")


@pytest.mark.parametrize(
    ("options", "status", "meant"),
    [
        ("-p 0:0.05:1", 0, "did you mean 0:1:0.05?"),
        ("-p 0.2:0.1:0.8", 2, "did you mean 0.2:0.8:0.1?"),
        ("-p 0,5", 2, "did you mean 0.5?"),
        ("-q 0,01", 0, "did you mean 0.01?"),
        ("-p 70%", 2, "did you mean 0.7?"),
        ("-p 30,70", 2, "did you mean 0.3,0.7?"),
        ("--scheme degree", 0, "-q 0.05"),
    ],
)
def test_a_slip_gets_what_was_probably_meant(kperc, options, status, meant):
    assert meant in kperc(f"simulate {ER} {options}", status=status).stderr


@pytest.mark.parametrize(
    "options", ["-p 0,1", "-p 0:1:0.5", "-p 0.5:0.5:0.1", "-p 0,0.5", "-q 0.1 --scheme degree"]
)
def test_a_sound_value_gets_no_advice(kperc, options):
    assert "did you mean" not in kperc(f"simulate {ER} {options}").stderr


@pytest.mark.parametrize("width", [80, 120])
@pytest.mark.parametrize(
    "job",
    [
        f"compare {ER} -p 0:1:0.05 -q 0,0.0333333333 --second",
        f"scaling {ER} -q 0,0.1",
        "phase --model er -K 3,4 --along c -q 0,0.08",
        "bench -N 200 -R 32 --repeats 1 --backend cpu",
    ],
)
def test_tables_fit_and_show_six_digits_at_most(kperc, job, width):
    text = kperc(f"{job} --format table", env={"COLUMNS": str(width)}).stdout
    assert max(map(len, text.splitlines())) <= width
    assert (
        max(len(number.replace(".", "").lstrip("0")) for number in re.findall(r"\d+\.\d+", text))
        <= 6
    )


def test_a_table_has_a_heading_and_errors_in_brackets(kperc):
    job = f"simulate {ER} -p 0.5,0.7"
    lines = kperc(f"{job} --format table").stdout.splitlines()
    assert lines[0] == "# K = 3, q = 0, c = 10, nodes = 300, realizations = 16"
    assert lines[1].split() == ["p", "n", "n_sd", "ng", "ng_sd"]
    row = kperc.rows(job)[1]
    assert lines[3].split()[3] == f"{float(row['ng']):.4f}({float(row['ng_se']) * 1e4:.0f})"


@needs_gnuplot
def test_a_plot_is_drawn_when_the_reader_of_the_table_has_gone(kperc):
    reader, writer = os.pipe()
    os.close(reader)
    kperc(f"simulate {ER} -p 0:1:0.1 --plot f.svg", stdout=writer, status=None)
    os.close(writer)
    assert "</svg>" in (kperc.folder / "f.svg").read_text()


@needs_gnuplot
def test_no_label_is_dropped(kperc):
    kperc(
        "compare --model er -c 4,6,10 -K 2,3,4 -N 200 -p 0:1:0.05 -q 0,0.05,0.1 -R 4 --plot a.svg"
    )
    picture = (kperc.folder / "a.svg").read_text()
    legends = picture.count(">theory</tspan>")
    assert [picture.count(f" = {q}</tspan>") for q in (0, 0.05, 0.1)] == [legends] * 3
    assert legends >= 3
    kperc("theory --model er -c 10 -K 3 -p 0:1:0.01 -q 0:0.3:0.01 --plot b.svg")
    assert "set colorbox" in (kperc.folder / "b.svg.gp").read_text()


@needs_gnuplot
def test_a_heat_map_has_a_tile_for_each_point_under_the_transitions(kperc):
    kperc(f"simulate {ER} -p 0:1:0.25 -q 0:0.1:0.05 --heat-map --plot a.svg")
    tiles = (kperc.folder / "a.svg.dat").read_text().split("\n\n")[0].splitlines()[2:]
    assert len(tiles) == 15
    assert "mean field: continuous" in (kperc.folder / "a.svg").read_text()
    assert "ranges for two" in kperc.error(f"simulate {ER} -p 0:1:0.25 --heat-map --plot a.svg")


@needs_gnuplot
def test_the_phases_of_a_network_are_called_mean_field(kperc):
    kperc("generate --model square -L 20 -o grid.edges")
    kperc("generate --model er -c 6 -N 2000 -o random.edges")
    notes = kperc("phase --graph grid.edges -K 3 --plot a.svg").stderr
    assert "mean field" in notes and "far from tree-like" in notes
    assert "mean field" in (kperc.folder / "a.svg").read_text()
    assert re.search(r"set yrange \[.*:1\]", (kperc.folder / "a.svg.gp").read_text())
    assert "tree-like" not in kperc("phase --graph random.edges -K 3").stderr


@needs_gnuplot
def test_the_tutorial_runs_as_printed(kperc):
    blocks = re.findall(r"```sh\n(.*?)```", (ROOT / "docs/tutorial.md").read_text(), re.S)
    script = "".join(block for block in blocks if block.startswith("kperc "))
    path = f"{kperc.path.parent}:{os.environ['PATH']}"
    subprocess.run(
        ["bash", "-ec", script], cwd=kperc.folder, env={**os.environ, "PATH": path}, check=True
    )
    pictures = re.findall(r"--plot (\S+)", script)
    assert len(pictures) >= 4
    assert all((kperc.folder / name).stat().st_size > 1000 for name in pictures)


def test_the_notebook_runs(kperc):
    cells = json.loads((ROOT / "examples/python/tutorial.ipynb").read_text())["cells"]
    code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    package = {**os.environ, "PYTHONPATH": str(kperc.path.parent / "python"), "MPLBACKEND": "Agg"}
    subprocess.run([sys.executable, "-c", code], cwd=kperc.folder, env=package, check=True)
    assert (kperc.folder / "protected.pdf").stat().st_size > 1000
