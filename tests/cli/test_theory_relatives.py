"""The theory of other needs, of layers and direction, and of attacks."""

import csv
import io
import math

import pytest


def table(fixtures, name):
    with open(fixtures / "theory" / name, newline="") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def column(rows, name):
    return [float(row[name]) for row in rows]


def sizes(rows, suffix=""):
    return column(rows, "n" + suffix) + column(rows, "ng" + suffix)


def test_solutions_match_the_reference(kperc, fixtures):
    expected = table(fixtures, "relatives.tsv")
    found = [kperc.rows(f"theory {row['options']}")[0] for row in expected]
    assert len(found) == 20
    assert sizes(found) == pytest.approx(sizes(expected), abs=1e-9)


def test_thresholds_match_the_reference(kperc, fixtures):
    for row in table(fixtures, "relatives_thresholds.tsv"):
        (found,) = kperc.rows(f"phase {row['options']}")
        assert found["kind"] == row["kind"]
        assert float(found["at"]) == pytest.approx(float(row["at"]), abs=1e-7)


@pytest.mark.parametrize(
    "options",
    [
        "--model rr --degree 8 -K 4 --other-K 1 -f 0.3 -p 0.6",
        "--model sf --gamma 2.5 --kmin 4 -K 1 --share 0.4 -p 0.8",
        "--model rr --degree 12 --rho 0.5 -K 0 --share 0.5 -p 0.85",
        "--model sf --gamma 3 --kmin 3 --layers 2 --layer-K 1,2 -p 0.8",
        "--model rr --degree 4 --layers 2 -K 1 --mutual -p 0.7",
        "--model er -c 4 --directed --in-K 2 --out-K 1 -p 0.9",
        "--model er -c 8 -K 4 --other-K 2 -f 0.5 -p 0.7 --attack degree",
        "--model rr --degree 6 -K 3 -p 0.8 --attack localized",
        "--model er -c 3 -K 2 -p 0.5 --attack localized",
    ],
)
def test_simulation_follows_the_theory(kperc, options):
    rows = kperc.rows(f"compare {options} -q 0,0.3 -N 20000 -R 8")
    assert min(column(rows, "ng")) > 0.03
    assert sizes(rows) == pytest.approx(sizes(rows, "_theory"), abs=0.012)


def test_a_files_degrees_are_taken_jointly(kperc, tmp_path):
    """Two rewirings of one graph have the same hubs, unlike two graphs of its model."""
    model = "--model sf --gamma 2.5 --kmin 2 -N 10000"
    kperc(f"generate {model} -o a.edges")
    kperc("generate --graph a.edges --rewire -o b.edges")
    grid = "-K 2 -p 0.9 -q 0.05"
    rows = kperc.rows(f"compare --layer-file a.edges --layer-file b.edges {grid} -R 16")
    assert sizes(rows) == pytest.approx(sizes(rows, "_theory"), abs=0.02)
    (independent,) = kperc.rows(f"theory {model} --layers 2 {grid}")
    assert float(rows[0]["n_theory"]) > float(independent["n"]) + 0.1


@pytest.mark.parametrize("method", ["mean-field", "message-passing"])
def test_reinforcement_is_a_mixture_with_no_need(kperc, method):
    p, q = 0.45, 0.08
    spared = q + (1 - q) * p
    common = f"theory --model static --gamma 3.5 -c 8 -N 500 -K 3 --method {method}"
    mixed = kperc.rows(f"{common} --other-K 0 -f {q / spared} -p {spared}")
    assert sizes(mixed) == pytest.approx(sizes(kperc.rows(f"{common} -p {p} -q {q}")), abs=1e-9)


@pytest.mark.parametrize("needs", ["-K 4 --other-K 1 -f 0,0.4,1", "-K 1 --share 0,0.34,0.5"])
def test_message_passing_equals_mean_field_on_a_regular_graph(kperc, needs):
    command = f"theory --model rr --degree 6 -N 200 {needs} -p 0.9 -q 0,0.1"
    passed = kperc.rows(f"{command} --method message-passing")
    assert sizes(passed) == pytest.approx(sizes(kperc.rows(command)), abs=1e-9)


def test_message_passing_takes_a_files_needs(kperc, tmp_path):
    (tmp_path / "needs").write_text("".join(f"{node} {node % 7}\n" for node in range(0, 5000, 2)))
    command = "compare --model er -c 7 -N 5000 -K 3 -p 0.8 -R 64 --method message-passing"
    rows = kperc.rows(f"{command} --node-K needs")
    assert sizes(rows) == pytest.approx(sizes(rows, "_theory"), abs=0.005)
    assert float(rows[0]["n"]) < float(kperc.rows(command)[0]["n"]) - 0.04


def test_the_tricritical_point(kperc):
    result = kperc("phase --model er -c 8 -K 3 --other-K 2 -f 0.3,0.45,0.7")
    rows = list(csv.DictReader(io.StringIO(result.stdout)))
    assert [row["kind"] for row in rows] == ["hybrid", "hybrid", "continuous"]
    assert "tricritical point at f = 0.5, p = 0.25" in result.stderr


def test_a_mixture_has_two_transitions_along_p_and_along_f(kperc):
    mixture = "phase --model er -c 12.5 -K 8 --other-K 2"
    rows = kperc.rows(f"{mixture} -f 0.2")
    assert [row["kind"] for row in rows] == ["continuous", "hybrid"]
    assert float(rows[0]["at"]) == pytest.approx(0.4)
    along_f = kperc.rows(f"{mixture} --along f -p {rows[1]['at']}")
    assert column(along_f, "at") == pytest.approx([0.08 / float(rows[1]["at"]), 0.2])
    assert [row["f"] for row in along_f] == ["", ""]


def test_the_giant_may_vanish_along_f(kperc):
    (up,) = kperc.rows("phase --model er -c 3 -K 3 --other-K 2 --along f")
    (down,) = kperc.rows("phase --model er -c 3 -K 2 --other-K 3 --along f")
    assert float(up["at"]) == pytest.approx(1 - float(down["at"]))
    assert float(up["jump"]) == pytest.approx(-float(down["jump"]), abs=1e-5)


def test_attacks_have_thresholds(kperc):
    rows = kperc.rows("phase --model rr --degree 5 -K 0 --attack random,degree,localized")
    assert [row["attack"] for row in rows] == ["random", "degree", "localized"]
    assert column(rows, "at") == pytest.approx([1 / 4, 1 / 4, math.pow(4, -5 / 3)])


@pytest.mark.parametrize(
    "options", ["-K 3 --other-K 2 -f 0.2,0.3", "--layers 2 -K 2 --mutual", "-K 1 --share 0.5"]
)
def test_gain_is_the_best_of_the_theorys_curve(kperc, options):
    common = f"--model er -c 5 {options} -p 0.5"
    optima = kperc.rows(f"gain {common} --alpha 2 -w 1")
    curves = kperc.rows(f"theory {common} -q 0:1:0.005")
    for index, optimum in enumerate(optima):
        curve = curves[201 * index : 201 * (index + 1)]
        assert optimum.get("f") == curve[0].get("f")
        best = max(float(row["ng"]) - float(curve[0]["ng"]) - float(row["q"]) ** 2 for row in curve)
        assert best > 0.01
        assert best - 1e-12 <= float(optimum["gain"]) < best + 1e-4


@pytest.mark.parametrize(
    ("command", "cause"),
    [
        ("theory -K 3 --node-K needs", "--method message-passing"),
        ("phase -K 3 --node-K needs", "scaling"),
        ("theory -K 2 --layers 2 --method message-passing", "one undirected layer"),
        ("theory -K 2 --directed --attack degree", "one undirected layer"),
        ("theory -K 2 --attack localized --method message-passing", "mean-field"),
        ("phase -K 3 --attack coreness", "scaling"),
        ("phase -K 3 --along f", "--other-K"),
    ],
)
def test_what_no_theory_describes_is_refused(kperc, tmp_path, command, cause):
    (tmp_path / "needs").write_text("1 2\n")
    assert cause in kperc.error(f"{command} --model er -c 4")
