import itertools
import json
import math
import random
import shutil

import networkx as nx
import pytest

SMALL = "--model er -c 6 -N 300 -K 3"


def ordinary_core(graph, needs, reinforced, failed):
    core = set(graph) - set(failed)
    while weak := {v for v in core - reinforced if len(core & set(graph[v])) < needs[v]}:
        core -= weak
    return core - reinforced


@pytest.mark.parametrize("seed", range(16))
def test_it_finds_the_smallest_set_of_a_small_graph(kperc, tmp_path, seed):
    rng = random.Random(seed)
    graph = nx.gnm_random_graph(12, rng.randint(15, 34), seed)
    graph.remove_nodes_from(list(nx.isolates(graph)))
    k, share = seed % 4, rng.choice([0, 0, 0.5])
    listed = dict(zip(rng.sample(list(graph), 3), rng.sample(range(6), 3), strict=True))
    reinforced = set(rng.sample(list(graph), rng.choice([1, 3])))
    nx.write_edgelist(graph, tmp_path / "g.edges", data=False)
    (tmp_path / "k.csv").write_text("node,K\n" + "".join(f"{v},{n}\n" for v, n in listed.items()))
    (tmp_path / "kept.txt").write_text("".join(f"{v}\n" for v in reinforced))
    job = f"--graph g.edges -K {k} --share {share} --node-K k.csv --reinforced kept.txt"
    found = [int(label) for label in kperc(f"dismantle {job} --effort 0.02").stdout.split()]

    needs = {v: max(listed.get(v, k), math.ceil(share * graph.degree[v])) for v in graph}
    assert not ordinary_core(graph, needs, reinforced, found)
    for fewer in itertools.combinations(set(graph) - reinforced, len(found) - 1) if found else []:
        assert ordinary_core(graph, needs, reinforced, fewer)


def test_the_set_and_the_counts_of_the_attacks_read_back(kperc, tmp_path):
    result = json.loads(kperc(f"dismantle {SMALL} --effort 0.005 --format json").stdout)
    (tmp_path / "cut.txt").write_text("".join(f"{row['node']}\n" for row in result["rows"]))
    counts = result["metadata"]
    assert len(result["rows"]) == counts["nodes_dismantle"] <= counts["nodes_weak_neighbour"]
    for attack in ["ranked:cut.txt", "degree", "corehd", "weak-neighbour"]:
        name = "dismantle" if ":" in attack else attack.replace("-", "_")
        p = 1 - counts[f"nodes_{name}"] / 300
        after, before = kperc.rows(f"simulate {SMALL} -R 1 --attack {attack} -p {p},{p + 1 / 300}")
        assert float(after["n"]) == 0 < float(before["n"])


@pytest.mark.parametrize("k", [2, 3])
def test_the_same_labels_on_every_thread_count(kperc, k):
    job = f"dismantle --model er -c 6 -N 300 -K {k} --effort 0.01"
    assert len({kperc(f"{job} --threads {threads}").stdout for threads in (1, 2, 3)}) == 1


@pytest.mark.parametrize(
    ("network", "k", "most"),
    [("newman_power.gml", 2, 499), ("snap_ca-GrQc.txt", 5, 314), ("ppi.edges", 5, 312)],
)
def test_real_networks_at_a_fraction_of_the_effort(kperc, networks, network, k, most):
    run = kperc(f"dismantle -K {k} --effort 0.05 --graph", networks / network)
    assert 0 < len(run.stdout.split()) <= most


def test_a_time_limit_keeps_a_set_that_is_checked(kperc, tmp_path):
    assert "not repeatable" in kperc(f"dismantle {SMALL} --time-limit 1e-6 -o cut.txt").stderr
    assert (tmp_path / "cut.txt").read_text()
    assert all(row["in_core"] == "0" for row in kperc.rows(f"core {SMALL} --failed cut.txt"))


@pytest.mark.skipif(not shutil.which("gnuplot"), reason="needs gnuplot")
def test_the_plot_has_a_curve_for_each_attack(kperc, tmp_path):
    kperc(f"dismantle {SMALL} --effort 0.001 --plot cut.svg")
    picture = (tmp_path / "cut.svg").read_text()
    assert all(name in picture for name in ["dismantle", "corehd", "pairs", "failed nodes"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "-K is required"),
        ("-K 2,3", "one value"),
        ("-K 2 -p 0.5", "not an option of 'dismantle'"),
        ("-K 2 --layers 2", "several layers"),
        ("-K 2 --effort 0", "--effort must be"),
        ("-K 2 --effort 2 --time-limit 1", "give one"),
    ],
)
def test_refusals_name_their_cause(kperc, options, cause):
    assert cause in kperc.error(f"dismantle --model er -c 3 -N 50 {options}")
