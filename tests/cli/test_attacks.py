"""Attacks, lost links, the null model, `risk` and `robustness`."""

import itertools
import math
from collections import Counter

import networkx as nx
import pytest
from runs import result_of, rows_of

LINKS = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 4), (3, 5), (4, 5), (5, 6), (1, 4)]
GRAPH = nx.Graph(LINKS)
NODES = len(GRAPH)
ATTACKS = "random,degree,coreness,adaptive-degree"


@pytest.fixture(autouse=True)
def small_network(tmp_path):
    nx.write_edgelist(GRAPH, tmp_path / "small.edges", data=False)


def survivors(failed, k, reinforced=(), graph=GRAPH):
    """The core, and its largest component with the lowest node."""
    core = set(graph) - set(failed) | set(reinforced)
    while weak := {v for v in core - set(reinforced) if len(core & set(graph[v])) < k}:
        core -= weak
    parts = nx.connected_components(graph.subgraph(core))
    return core, max(parts, key=lambda part: (len(part), -min(part)), default=set())


def failures(attack, count):
    """The chance of each set of `count` failed nodes."""
    chances = {frozenset(): 1.0}
    for _ in range(count):
        later = Counter()
        for failed, chance in chances.items():
            rest = GRAPH.subgraph(set(GRAPH) - failed)
            score = {
                "degree": GRAPH.degree,
                "adaptive-degree": rest.degree,
                "coreness": nx.core_number(GRAPH),
                "random": Counter(),
            }[attack]
            tied = [v for v in rest if score[v] == max(score[u] for u in rest)]
            later.update({failed | {v}: chance / len(tied) for v in tied})
        chances = later
    return chances


def mean_giant(attack, count, k, reinforced=()):
    chances = failures(attack, count).items()
    return (
        sum(chance * len(survivors(failed, k, reinforced)[1]) for failed, chance in chances) / NODES
    )


def agrees(row, column, expected):
    return abs(float(row[column]) - expected) <= 4 * float(row[f"{column}_se"]) + 1e-9


def test_attacks_match_exact_enumeration(kperc):
    (kperc.folder / "kept.txt").write_text("4\n")
    job = "simulate --graph small.edges -K 1,2 -p 0.3,0.6,0.75,0.9 --reinforced kept.txt -R 4000"
    rows = kperc.rows(f"{job} --attack {ATTACKS} --sampling exact")
    assert len(rows) == 32
    for row in rows:
        count = round((1 - float(row["p"])) * NODES)
        assert agrees(row, "ng", mean_giant(row["attack"], count, int(row["K"]), [4])), row


def test_a_ranked_attack_takes_its_first_nodes(kperc):
    (kperc.folder / "order.txt").write_text("5\n0\n2\n")
    rows = kperc.rows("core --graph small.edges -K 1 -p 0.7 --attack ranked:order.txt")
    assert [row["node"] for row in rows if row["failed"] == "1"] == ["0", "5"]


def test_areas_match_exact_enumeration(kperc):
    for row in kperc.rows(f"robustness --graph small.edges -K 0,2 -R 4000 --attack {ATTACKS}"):
        giants = [mean_giant(row["attack"], count, int(row["K"])) for count in range(NODES + 1)]
        ends = (giants[0] + giants[-1]) / 2
        area = (
            sum(giants) / (NODES + 1) if row["attack"] == "random" else (sum(giants) - ends) / NODES
        )
        assert agrees(row, "area", area), row


def test_the_area_is_that_under_theory_and_its_error_that_of_its_samples(kperc):
    job = "--model er -c 8 -N 20000 -K 3 -q 0.1 --attack random,degree"
    curve = kperc.rows(f"theory {job} -p 0.001:1:0.002")
    rows = kperc.rows(f"robustness {job} -R 16 --samples areas.csv")
    samples = rows_of((kperc.folder / "areas.csv").read_text())
    for row in rows:
        theory = sum(float(at["ng"]) for at in curve if at["attack"] == row["attack"]) / 500
        assert float(row["area"]) == pytest.approx(theory, abs=0.003)
        areas = [float(one["area"]) for one in samples if one["attack"] == row["attack"]]
        squares = sum((area - float(row["area"])) ** 2 for area in areas)
        assert float(row["area_se"]) == pytest.approx(math.sqrt(squares / 15 / 16))


def test_several_networks_get_a_row_each(kperc):
    kperc("generate --model square -L 4 -o grid.edges")
    rows = kperc.rows("robustness --graph small.edges --graph grid.edges -K 2 -R 50")
    assert [row["graph"] for row in rows] == ["small.edges", "grid.edges"]
    assert rows[1]["area"] == kperc.rows("robustness --graph grid.edges -K 2 -R 50")[0]["area"]


def test_risk_matches_exact_enumeration_and_the_means_of_simulate(kperc):
    job = "--graph small.edges -K 1 -p 0.6 -R 20000"
    rows = kperc.rows(f"risk {job}")
    expected = Counter()
    for count in range(NODES + 1):
        for failed in itertools.combinations(GRAPH, count):
            for column, nodes in zip(("in_core", "in_giant"), survivors(failed, 1), strict=True):
                expected.update({(column, v): 0.4**count * 0.6 ** (NODES - count) for v in nodes})
    (whole,) = kperc.rows(f"simulate {job}")
    for column, mean in [("in_core", "n"), ("in_giant", "ng")]:
        assert all(agrees(row, column, expected[column, int(row["node"])]) for row in rows)
        assert sum(float(row[column]) for row in rows) / NODES == pytest.approx(
            float(whole[mean]), abs=1e-12
        )
    assert {int(row["node"]): int(row["coreness"]) for row in rows} == nx.core_number(GRAPH)


def test_risk_writes_the_network_with_its_columns(kperc):
    (kperc.folder / "named.csv").write_text('source,target\nA&B,<c>\n<c>,"d ""e"""\n')
    kperc("risk --graph named.csv -K 1 -p 0.8 -o risk.graphml")
    graph = nx.read_graphml(kperc.folder / "risk.graphml")
    assert set(graph["<c>"]) == {"A&B", 'd "e"'}
    for row in kperc.rows("risk --graph named.csv -K 1 -p 0.8"):
        assert graph.nodes[row["node"]]["in_giant"] == float(row["in_giant"])


@pytest.mark.parametrize(
    ("options", "gap"),
    [
        ("--model er -c 8 -K 0,2,3 -q 0,0.1 --attack degree", 0.006),
        ("--model sf --gamma 3 --kmin 5 -K 2 -q 0.1 --attack degree --rho 0.9", 0.006),
        (
            "--model static --gamma 3 -c 9 -K 2 -q 0.1 --attack coreness --method message-passing",
            0.006,
        ),
        ("--model sf --gamma 2.7 --kmin 5 -K 3 -q 0.1 --rho 0.7,0.9 --instances 3", 0.006),
        ("--model static --gamma 3.5 -c 10 -K 3 -q 0.1 --rho 0.6,0.9", 0.008),
        ("--model triangular -K 2 -q 0.1 --rho 0.7 --rewire", 0.006),
    ],
)
def test_large_graphs_follow_theory(kperc, options, gap):
    rows = kperc.rows(f"compare {options} -N 40000 -p 0.75,0.9 -R 16")
    assert all(float(row["ng"]) > 0.3 and abs(float(row["ng_diff"])) < gap for row in rows), rows


def test_lost_links_match_exact_enumeration_and_a_sweep_is_nested(kperc):
    job = "simulate --graph small.edges -K 2 -R 1 --instances 3000 --rho"
    rows = kperc.rows(f"{job} 0.55,0.8")
    for row, kept in zip(rows, (5, 7), strict=True):
        giants = [
            len(survivors((), 2, graph=nx.Graph(links))[1])
            for links in itertools.combinations(LINKS, kept)
        ]
        assert agrees(row, "ng", sum(giants) / len(giants) / NODES)
    assert kperc.rows(f"{job} 0.55") == rows[:1]
    varying = "simulate --model sf --gamma 2.5 --kmin 2 -N 99 -K 2 -R 3 --instances 9 --rho"
    assert kperc.rows(f"{varying} 0.5,0.9")[:1] == kperc.rows(f"{varying} 0.5")


@pytest.mark.parametrize(
    ("lattice", "threshold"), [("square -L 300", 0.5), ("cubic -L 48", 0.2488118)]
)
def test_lattices_percolate_at_their_bond_thresholds(kperc, lattice, threshold):
    rho = f"{threshold - 0.025},{threshold + 0.025}"
    below, above = kperc.rows(f"simulate --model {lattice} -K 0 -R 1 --instances 8 --rho {rho}")
    assert float(below["ng"]) < 0.1 and float(above["ng"]) > 0.4


@pytest.mark.parametrize(
    "job",
    [
        f"simulate -K 2,3 -p 0.6:1:0.2 -q 0.1 --attack {ATTACKS} --instances 2",
        "gain --simulate -K 3 -p 0.8 -q 0.1,0.3 -w 0.5 --attack degree --curve",
        "simulate -K 2 -p 0.8 --rho 0.5,0.9 --rewire --instances 3",
        "risk -K 3 -p 0.7 -q 0.1 --attack degree",
        "risk -K 2 -p 0.4 -q 0.1",
        "robustness -K 2 -q 0.1 --scheme random,degree --attack random,adaptive-degree",
    ],
)
def test_backends_and_shards_give_the_same_bytes(kperc, kperc_ptx, job):
    job += " --model er -c 6 -N 50 -R 6"
    expected = result_of(kperc, f"{job} --backend reference")
    assert result_of(kperc, f"{job} --backend cpu") == expected
    assert result_of(kperc_ptx, f"{job} --backend cuda") == expected
    if not job.startswith("gain"):
        for index in range(2):
            kperc(f"{job} --shard {index}/2 --checkpoint {index}.ckpt --samples part.csv")
        assert result_of(kperc, "merge 0.ckpt 1.ckpt") == expected


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("simulate --attack betweenness", 2, "unknown attack 'betweenness'"),
        ("simulate --attack degree,degree", 2, "twice"),
        ("simulate -p 0.5 --attack ranked:two.txt", 1, "lists 2 nodes, but at p = 0.5 it takes 4"),
        ("simulate -p 0.9 --attack ranked:unknown.txt", 1, 'unknown label "99"'),
        ("robustness --attack ranked:two.txt", 1, "needs all 7"),
        ("robustness -p 0.5", 2, "takes no -p"),
        ("compare --attack coreness", 2, "message-passing"),
        ("compare --attack adaptive-degree --method message-passing", 2, "not fixed"),
        ("core --attack degree --failed two.txt", 2, "--attack"),
        ("risk -p 0.5,0.6", 2, "one value each"),
        ("phase --attack pairs", 2, "kperc scaling"),
        ("simulate --instances 2", 2, "--rho or --rewire"),
    ],
)
def test_refusals_name_the_cause(kperc, options, status, cause):
    (kperc.folder / "two.txt").write_text("5\n0\n")
    (kperc.folder / "unknown.txt").write_text("5\n99\n")
    assert cause in kperc.error(f"{options} --graph small.edges -K 2", status=status)
