"""--plot, through the real gnuplot."""

import os
import re
import shutil
import struct
import subprocess
import zlib
from xml.etree import ElementTree

import pytest

pytestmark = pytest.mark.skipif(not shutil.which("gnuplot"), reason="gnuplot is not installed")

ER = "--model er -c 10 -N 200 -R 32"
THEORY = "theory --model er -c 10 -K 3 -p 0:1:0.5"
CLIQUE = "".join(f"{a} {b}\n" for a in range(8) for b in range(a))


def text_in(picture):
    texts = ElementTree.parse(picture).iter("{http://www.w3.org/2000/svg}text")
    pieces = ("".join(text.itertext()).split() for text in texts)
    return "|".join("".join(piece).replace("\u200b", "") for piece in pieces) + "|"


@pytest.mark.parametrize(
    ("arguments", "texts"),
    [
        (f"simulate {ER} -K 3 -p 0:1:0.25 -q 0,0.1 --second", ["q=0.1", "secondcomponent"]),
        (f"simulate {ER} -K 3", ["simulation"]),
        (f"risk {ER} -K 3 -p 0.9 --attack degree", ["degreeattack", "outsidethegiant"]),
        (f"simulate {ER} -K 3 -q 0:1:0.5 --scheme random,degree", ["|degree"]),
        ("simulate --model er -c 10 -N 100,1000 -R 1 -K 3", ["|N|"]),
        (f"compare {ER} -K 2:8 -p 0.7", ["|K|", "theory"]),
        (f"compare {ER} -K 3 -p 0:1:0.5 --method message-passing", ["theory"]),
        ("compare --model rr --degree 6 --rho 0:1:0.25 -N 200 -R 32 -K 3", ["|c|", "jump"]),
        (f"simulate {ER} -K 3 -p 0:1:0.5 -q 0,0.1 --scheme random,degree", ["|unreinforced|"]),
        (f"robustness {ER} -K 3 --attack random,degree", ["degreeattack|"]),
        (f"cascade {ER} -K 3 -p 0.3,0.5", ["|round|", "|p=0.5|", "stilllosing"]),
        (
            f"simulate {ER} -K 3 -p 0.4,0.8 --measure chi,corona --survivors 0.1",
            ["|χ|", "survival"],
        ),
        (f"simulate {ER} -K 3 -p 0.5 --avalanches a.csv", ["|sizes|", "|P(s)|", "s−1.5"]),
        (f"risk {ER} -K 3 -p 0.5 --impact", ["outsidethegiant", "pruned,", "|corenodeslost|"]),
        (f"simulate {ER} -K 2 --other-K 3,4 -f 0.5 -p 0:1:0.5", ["|Kother=4|", "f=0.5"]),
        (f"simulate {ER} --directed -K 1:3 -p 0.5,1", ["|K|", "|p=0.5|", "directed"]),
        (f"simulate {ER} --directed --in-K 1,2 --out-K 2 -p 0:1:0.5", ["|Kin=1|", "Kout=2"]),
        (f"{THEORY} -q 0,0.1", ["jump", "q=0.1"]),
        ("phase --model er -K 3 --along c", ["|P|", "|F1|", "|F2|", "|A|", "|B|", "|C|", "|D|"]),
        ("phase --model er -c 10 -K 3,4 --along p --critical", ["K=4", "continuous"]),
        ("phase --model er -c 10 -K 3:6 --along p", ["|K|", "jumpfromzero"]),
        ("phase --model er -c 0.5 -K 3 --along p -q 0:1:0.5", ["notransition"]),
        ("gain --model er -c 10 -K 3 -p 0.7 -w 0.2,0.31", ["w=0.31,q*=0.606", "optimum"]),
        ("gain --model er -c 10 -K 3 -p 0.7", ["benefit"]),
        ("gain --model er -c 10 -K 3 -p 0.7 -w 0:1:0.05", ["bestfraction"]),
        (f"gain {ER} -K 3 -p 0.7 -w 0.3 --simulate --scheme random,degree", ["|degree,q*="]),
    ],
)
def test_figures_name_what_they_show(kperc, tmp_path, arguments, texts):
    assert kperc(arguments, "--plot", "a.svg").stdout == kperc(arguments).stdout
    shown = text_in(tmp_path / "a.svg")
    assert [text for text in texts if text not in shown] == []


def test_bench_draws_speedups(kperc, tmp_path):
    kperc("bench -N 99 -R 32 --kernel scan,plain-loop --repeats 1 -p 1 --plot a.svg")
    assert {"cpuscan", "speedupoverplain-loop"} <= set(text_in(tmp_path / "a.svg").split("|"))


def test_a_heat_map_may_have_k_for_an_axis(kperc, tmp_path):
    kperc(f"simulate {ER} -K 2:4 -p 0:1:0.5 --heat-map --log colour --plot a.svg")
    assert {"K", "p", "ng"} <= set(text_in(tmp_path / "a.svg").split("|"))
    assert "\nset logscale cb" in (tmp_path / "a.svg.gp").read_text()


@pytest.mark.parametrize(
    ("style", "shown", "hidden"),
    [
        ("", ["Erdős", "(a)core", "|q=0.1|"], []),
        ("--plot-size column", ["(a)core", "|q=0.1|"], ["Erdős"]),
        ("--plot-size column --title Mine_$q_c$", ["Mine_qc|"], ["Erdős"]),
        ("--title none --panel b", ["|ng|"], ["Erdős", "core", "giant"]),
        ("--panel giant", ["Erdős", "|giantcomponent|"], ["core"]),
        ("--labels a,b;;c", ["|a,b|", "|c|"], ["q=0", "jump"]),
        ("--legend none", [], ["q=0"]),
        ("--legend bottom-right --log y --plot-size 12x7cm", ["|q=0.1|"], []),
    ],
)
def test_styles(kperc, tmp_path, style, shown, hidden):
    kperc(f"{THEORY} -q 0,0.1 --plot a.svg {style}")
    text = text_in(tmp_path / "a.svg")
    assert [piece for piece in shown + hidden if piece in text] == shown
    assert ("\nset logscale y" in (tmp_path / "a.svg.gp").read_text()) == ("--log" in style)


@pytest.mark.parametrize(
    ("style", "status", "cause"),
    [
        ("--plot-size 12", 2, "unit"),
        ("--plot-size 1x9in", 2, "from 3 to 100 cm"),
        ("--legend north", 2, "top-left"),
        ("--log z", 2, "x, y, colour"),
        ("--panel c", 1, "(b) giant component"),
        ("--labels a,b,c", 1, "the legend has 1: jump"),
        ("--log colour", 1, "--heat-map"),
        ("--plot-size 3x3cm", 1, "no room"),
    ],
)
def test_a_style_that_cannot_be_served_is_refused(kperc, style, status, cause):
    result = kperc(f"{THEORY} --plot a.svg {style}", status=status)
    assert cause in result.stderr
    assert bool(result.stdout) == (status == 1)


def test_a_column_is_8_6_cm_wide_in_every_format(kperc, tmp_path):
    for name in ("a.svg", "a.png", "a.pdf"):
        kperc(THEORY, "--plot-size", "column", "--plot", name)
    svg = ElementTree.parse(tmp_path / "a.svg").getroot()
    assert float(svg.get("width")) * 2.54 / 96 == pytest.approx(8.6, abs=0.02)
    sizes = {float(group.get("font-size", 99)) for group in svg.findall(".//{*}g")}
    assert 8 <= min(sizes) * 72 / 96 < 9
    png = (tmp_path / "a.png").read_bytes()
    (pixels,) = struct.unpack_from(">I", png, 16)
    chunk = png.index(b"pHYs")
    per_metre, _, _, check = struct.unpack_from(">IIBI", png, chunk + 4)
    assert check == zlib.crc32(png[chunk : chunk + 13])
    assert 100 * pixels / per_metre == pytest.approx(8.6, abs=0.02)
    inches = re.search(r"size ([\d.]+)in", (tmp_path / "a.pdf.gp").read_text())[1]
    assert 2.54 * float(inches) == pytest.approx(8.6, abs=0.02)


@pytest.mark.parametrize(
    ("command", "figure"),
    [
        (f"simulate {ER} -K 3 -p 0:1:0.25 -q 0,0.1", ""),
        (f"simulate {ER} -K 3,4 -p 0:1:0.25", "--heat-map"),
        (f"risk {ER} -K 3 -p 0.6", ""),
        (f"robustness {ER} -K 2,3", ""),
        (f"cascade {ER} -K 3 -p 0.5 --attack coreness", ""),
        ("scaling --model square -L 4,8 -K 0 --instances 8", ""),
    ],
)
def test_merge_draws_what_the_whole_run_would(kperc, tmp_path, command, figure):
    for shard in (0, 1):
        kperc(f"{command} --shard {shard}/2 --checkpoint {shard}.ckpt")
    kperc(f"merge 0.ckpt 1.ckpt --plot joined.svg {figure}")
    kperc(f"{command} --plot whole.svg {figure}")
    assert (tmp_path / "joined.svg.dat").read_text() == (tmp_path / "whole.svg.dat").read_text()


@pytest.mark.parametrize(("name", "start"), [("a.png", b"\x89PNG"), ("a.PDF", b"%PDF")])
def test_other_formats(kperc, tmp_path, name, start):
    kperc(THEORY, "--plot", name)
    assert (tmp_path / name).read_bytes().startswith(start)


@pytest.mark.parametrize(
    "name",
    [
        'it\'s "x"',
        "`touch ran`",
        "a\n!touch ran\n",
        "|touch ran;",
        "<touch ran;",
        "$(touch ran) @x",
        "é\\n%s",
    ],
)
def test_names_are_only_text_and_the_script_redraws(kperc, tmp_path, name):
    (tmp_path / name).write_text(CLIQUE)
    picture = tmp_path / f"{name}.svg"
    kperc("theory -K 3 -p 0:1:0.5 --graph", name, "--plot", picture.name)
    drawn = picture.read_bytes()
    assert name.replace("\n", "?").replace("\\", "\u2216").replace(" ", "") in text_in(picture)
    picture.unlink()
    subprocess.run(["gnuplot", f"./{picture.name}.gp"], cwd=tmp_path, check=True)
    assert picture.read_bytes() == drawn
    expected = {name + ending for ending in ("", ".svg", ".svg.gp", ".svg.dat")}
    assert set(os.listdir(tmp_path)) == expected


def test_markup_in_a_name_is_shown_as_it_is(kperc, tmp_path):
    name = "a_b^c{d}&e~f<g>.edges"
    (tmp_path / name).write_text(CLIQUE)
    kperc("theory -K 3 -p 0:1:0.5 --graph", name, "--plot", "a.svg")
    assert name in text_in(tmp_path / "a.svg")


def test_a_piped_network_gives_the_same_lines(kperc, tmp_path):
    (tmp_path / "net").write_text(CLIQUE)
    command = "theory -K 3 -p 0:1:0.5 --graph"
    kperc(command, "net", "--plot", "file.svg")
    kperc(command, "-", "--plot", "input.svg", input=CLIQUE)
    pipe, inlet = os.pipe()
    os.write(inlet, CLIQUE.encode())
    os.close(inlet)
    kperc(command, f"/dev/fd/{pipe}", "--plot", "pipe.svg", pass_fds=[pipe])
    os.close(pipe)
    data = (tmp_path / "file.svg.dat").read_text()
    assert "jumps" in data
    assert (tmp_path / "input.svg.dat").read_text() == data
    assert (tmp_path / "pipe.svg.dat").read_text() == data


def test_missing_gnuplot_is_reported_before_the_work(kperc, tmp_path):
    endless = "simulate --model er -c 10 -K 3 -R 1e11 --plot a.svg"
    for command in (endless, "reproduce -o paper"):
        message = kperc.error(command, status=1, env={"PATH": str(tmp_path)}, timeout=60)
        assert "install gnuplot" in message
    assert os.listdir(tmp_path) == []


def test_a_failed_plot_keeps_the_numbers_and_the_old_picture(kperc, tmp_path):
    broken = tmp_path / "gnuplot"
    broken.write_text('#!/bin/sh\ncase "$*" in *.gp) echo half; echo no ink >&2; exit 1;; esac\n')
    broken.chmod(0o755)
    (tmp_path / "a.svg").write_text("old")
    result = kperc(THEORY, "--plot", "a.svg", status=1, env={"PATH": str(tmp_path)})
    assert "no ink" in result.stderr
    assert result.stdout == kperc(THEORY).stdout
    assert (tmp_path / "a.svg").read_text() == "old"
