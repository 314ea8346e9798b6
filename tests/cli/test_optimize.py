import json
import math

import pytest

SMALL = "--model static --gamma 2.8 -c 3 -N 120 -K 3 -p 0.7"
TINY = "optimize --model er -c 3 -N 16 -K 2 -p 0.7 --budget 1 -R 32"


def test_the_same_labels_on_every_backend_and_thread_count(kperc):
    ways = ["--backend reference", "--backend cpu --threads 1", "--backend cpu --threads 3"]
    outputs = {kperc(f"optimize {SMALL} --budget 4 -R 33 {way}").stdout for way in ways}
    assert len(outputs) == 1
    assert len(set(outputs.pop().split())) == 4


def test_the_same_labels_on_cuda(kperc, kperc_ptx):
    assert kperc_ptx(f"{TINY} --backend cuda").stdout == kperc(f"{TINY} --backend cpu").stdout


@pytest.mark.parametrize("sampling", ["bernoulli", "exact"])
def test_simulate_repeats_the_reported_means(kperc, tmp_path, sampling):
    options = f"{SMALL} -R 64 --sampling {sampling}"
    result = json.loads(kperc(f"optimize {options} --budget 0.025 --format json").stdout)
    (tmp_path / "chosen.txt").write_text("".join(f"{row['node']}\n" for row in result["rows"]))
    schemes = "ranked:chosen.txt,degree,coreness,random"
    rows = kperc.rows(f"simulate {options} -q 0.025 --scheme {schemes}")
    for name, row in zip(["optimized", "degree", "coreness", "random"], rows, strict=True):
        assert result["metadata"][f"ng_{name}"] == pytest.approx(float(row["ng"]))
        assert result["metadata"][f"ng_{name}_se"] == pytest.approx(float(row["ng_se"]))


def test_the_first_labels_serve_a_smaller_budget(kperc):
    point = "--model static --gamma 2.5 -c 6 -N 300 -K 4 -p 0.7"
    for seed in range(3):
        kperc(f"optimize {point} --seed {seed} --budget 20 -R 64 -o chosen.txt")
        job = f"simulate {point} --seed {seed} -q 0.0033 --scheme ranked:chosen.txt,degree"
        chosen, hub = kperc.rows(job)
        assert float(chosen["ng"]) > float(hub["ng"]) - 3 * float(hub["ng_se"])


def test_awkward_labels_read_back(kperc, tmp_path):
    (tmp_path / "path.csv").write_text('source,target\n"Ash, Jo",m\nm,n\nn,New York\n')
    kperc("optimize --graph path.csv -K 2 --budget 2 -o chosen.txt")
    (row,) = kperc.rows("simulate --graph path.csv -K 2 --reinforced chosen.txt -R 1")
    assert float(row["ng"]) == 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("-K 3", "needs --budget"),
        ("-K 3 --budget 0", "--budget must be"),
        ("-K 3 --budget 2.5", "--budget must be"),
        ("-K 3 --budget 51", "more than the graph's 50 nodes"),
        ("-K 3 --budget 0.001", "rounds to none"),
        ("-K 3,4 --budget 2", "one value of -K"),
    ],
)
def test_refusals_name_their_cause(kperc, options, cause):
    assert cause in kperc.error(f"optimize --model er -c 3 -N 50 {options}")


@pytest.mark.parametrize(
    ("network", "k"), [("ppi.edges", 5), ("newman_power.gml", 3), ("snap_ca-GrQc.txt", 5)]
)
def test_it_beats_every_scheme_on_real_networks(kperc, networks, network, k):
    # A small -R shortens the search too, so this asks more than the default does.
    point = f"-K {k} -p 0.7 --graph"
    kperc(f"optimize -R 32 --budget 0.02 -o chosen.txt {point}", networks / network)
    schemes = "ranked:chosen.txt,random,degree,coreness"
    chosen, *others = kperc.rows(f"simulate -q 0.02 --scheme {schemes} {point}", networks / network)
    assert len(others) == 3
    for other in others:
        error = math.hypot(float(chosen["ng_se"]), float(other["ng_se"]))
        assert float(chosen["ng"]) - float(other["ng"]) > 3 * error
