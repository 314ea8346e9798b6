"""Needs and measures, against a plain model in Python on the configurations that `core` shows."""

import json
import math
import statistics
from collections import Counter
from fractions import Fraction

import networkx as nx
import pytest
from runs import result_of, rows_of

NODES = 40
REALIZATIONS = 12
NETWORK = f"--model er -c 5 -N {NODES} --seed 3"
LISTED = {0: 0, 3: 4, 7: 1, 8: 99}
RULES = {
    "one K": "-K 3",
    "share": "-K 1 --share 0.6",
    "listed": "-K 3 --node-K needs.csv",
    "all other": "-K 9 --other-K 3 -f 1",
    "layers": "--layers 2 --layer-K 1,3",
    "directed": "--directed -K 2 --out-K 3",
}


class Model:
    """Each layer maps a node to those that count for it."""

    def __init__(self, kperc, rule):
        self.job = f"{NETWORK} {RULES[rule]} -p 0.85 -q 0.05"
        (kperc.folder / "needs.csv").write_text("".join(f"{v},{k}\n" for v, k in LISTED.items()))
        shape = {"layers": "--layers 2", "directed": "--directed"}.get(rule, "")
        lines = kperc(f"generate {NETWORK} {shape} -o -").stdout.splitlines()
        links = [list(map(int, line.split())) for line in lines if not line.startswith("#")]
        self.graph = nx.empty_graph(NODES)
        self.layers = [[set() for _ in range(NODES)] for _ in range(2 if shape else 1)]
        for u, v, *named in links:
            layer = named[0] - 1 if named else 0
            self.graph.add_edge(u, v)
            self.layers[layer][v].add(u)
            self.layers[1 if rule == "directed" else layer][u].add(v)
        self.need = {
            "share": lambda v, _: max(1, math.ceil(Fraction("0.6") * self.graph.degree(v))),
            "listed": lambda v, _: LISTED.get(v, 3),
            "layers": lambda _, layer: (1, 3)[layer],
            "directed": lambda _, layer: (2, 3)[layer],
        }.get(rule, lambda *_: 3)
        self.shown = [kperc.rows(f"core {self.job} --realization {r}") for r in range(REALIZATIONS)]

    def spare(self, node, live):
        return min(
            len(near[node] & live) - self.need(node, i) for i, near in enumerate(self.layers)
        )

    def prune(self, live, reinforced):
        """The live nodes after each round."""
        states = [live]
        while lost := {v for v in states[-1] - reinforced if self.spare(v, states[-1]) < 0}:
            states.append(states[-1] - lost)
        return states

    def realizations(self):
        for rows in self.shown:
            reinforced = {v for v, row in enumerate(rows) if row["reinforced"] == "1"}
            spared = {v for v, row in enumerate(rows) if row["failed"] == "0"}
            yield reinforced, self.prune(spared | reinforced, reinforced)

    def losses(self, core, reinforced):
        return {v: len(core - self.prune(core - {v}, reinforced)[-1]) for v in core - reinforced}


def assert_estimate(row, column, values):
    assert float(row[column]) == pytest.approx(statistics.fmean(values))
    error = statistics.stdev(values) / math.sqrt(len(values))
    assert float(row[f"{column}_se"]) == pytest.approx(error, abs=1e-12)


@pytest.mark.parametrize("rule", RULES)
def test_every_measure_is_the_plain_models(kperc, rule):
    model = Model(kperc, rule)
    job = f"{model.job} -R {REALIZATIONS}"
    runs = list(model.realizations())
    cores = [states[-1] for _, states in runs]

    for rows, (_, states) in zip(model.shown, runs, strict=True):
        for v, row in enumerate(rows):
            assert row["round"] == next((str(i) for i, s in enumerate(states) if v not in s), "")
            assert int(row["live_degree"]) == sum(len(n[v] & states[-1]) for n in model.layers)

    (row,) = kperc.rows(f"simulate {job} --measure chi,corona,duration --avalanches sizes.csv")
    assert_estimate(row, "n", [len(core) / NODES for core in cores])
    assert_estimate(row, "duration", [len(states) - 1 for _, states in runs])
    coronas = [sum(model.spare(v, s[-1]) == 0 for v in s[-1] - safe) for safe, s in runs]
    assert_estimate(row, "corona", [count / NODES for count in coronas])
    parts = [sorted(map(len, nx.connected_components(model.graph.subgraph(c)))) for c in cores]
    assert_estimate(row, "chi", [sum(s * s for s in sizes[:-1]) / NODES for sizes in parts])

    losses = [model.losses(states[-1], reinforced) for reinforced, states in runs]
    counts = Counter(loss for each in losses for loss in each.values())
    assert max(counts) > 2
    written = rows_of((kperc.folder / "sizes.csv").read_text())
    assert {int(row["size"]): int(row["count"]) for row in written} == counts

    rounds = kperc.rows(f"cascade {job}")
    assert len(rounds) == max(len(states) for _, states in runs)
    for index, row in enumerate(rounds):
        assert_estimate(row, "n", [len(s[min(index, len(s) - 1)]) / NODES for _, s in runs])
        running = [len(s) > index and len(s[index]) < NODES for _, s in runs]
        assert float(row["running"]) == pytest.approx(statistics.fmean(running))

    intact = model.prune(set(range(NODES)), set())[-1]
    for v, row in enumerate(kperc.rows(f"risk {job} --impact")):
        assert_estimate(row, "impact", [each.get(v, 0) for each in losses])
        pruned = [v not in states[-1] for _, states in runs if v in states[0]]
        assert float(row["pruned"]) == pytest.approx(statistics.fmean(pruned))
        assert (row["in_intact_core"], row["reinforced"]) == (str(int(v in intact)), "0.05")


JUMP = "--model er -c 10 -N 300 -K 3 -p 0.33"


@pytest.mark.parametrize("instances", [1, 4])
def test_survivors_alone_are_averaged(kperc, instances):
    job = f"simulate {JUMP} -R 50 --instances {instances} --survivors 0.07 --measure chi"
    table, samples = result_of(kperc, job)
    (row,) = rows_of(table)
    everyone = rows_of(samples.decode())
    alive = [sample for sample in everyone if int(sample["giant"]) >= 21]
    assert 5 < len(alive) < len(everyone) == int(row["realizations"])
    assert float(row["survival"]) == len(alive) / len(everyone)
    for column, value in (("n", "core"), ("chi", "squares")):
        values = [int(sample[value]) / 300 for sample in alive]
        assert float(row[column]) == pytest.approx(statistics.fmean(values))
        if instances == 1:
            assert_estimate(row, column, values)


def test_no_survivor_leaves_the_estimates_empty(kperc):
    (row,) = kperc.rows(f"simulate {JUMP} -R 8 --survivors 1")
    assert (row["survival"], row["n"], row["ng_se"]) == ("0", "", "")


def test_a_cascade_follows_mean_field_where_that_applies(kperc):
    job = "cascade --model er -c 10 -N 20000 -K 3 -p 0.4 -q 0.02 -R 32"
    rounds = kperc.rows(job)
    assert float(rounds[0]["n_theory"]) == pytest.approx(0.412)
    assert all(abs(float(row["n"]) - float(row["n_theory"])) < 0.004 for row in rounds)
    assert "n_theory" not in kperc.rows(f"{job} --scheme degree")[0]


def test_a_cascade_ends_where_simulate_does(kperc):
    job = f"{JUMP} -q 0.02 -R 20 --instances 3"
    last, (whole,) = kperc.rows(f"cascade {job}")[-1], kperc.rows(f"simulate {job}")
    assert (last["n"], last["n_se"]) == (whole["n"], whole["n_se"])


@pytest.mark.parametrize(
    ("job", "joined"),
    [
        (f"cascade {JUMP} --other-K 2 -f 0,0.2 --instances 3", ""),
        (f"risk {JUMP} --share 0.3 --impact", ""),
        (f"risk {JUMP} --scheme degree -q 0.1 --top 5", "--top 5"),
        (f"simulate {JUMP} --layers 2 --mutual -q 0.3 --avalanches a.csv", "--avalanches a.csv"),
    ],
)
def test_shards_and_extensions_give_the_whole_run(kperc, job, joined):
    def outputs(command):
        rows = kperc.rows(command)
        return rows, [path.read_text() for path in kperc.folder.glob("a.csv")]

    whole = outputs(f"{job} -R 45")
    for shard in (0, 1):
        for realizations in (7, 45):
            kperc(f"{job} -R {realizations} --shard {shard}/2 --checkpoint {shard}.ckpt")
    assert outputs(f"merge 0.ckpt 1.ckpt {joined}") == whole


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        ("--other-K 2 -f 0.3", "f = 0.2, where this has K = 3, other_K = 2, f = 0.3"),
        ("--other-K 2 -f 0.2 --measure chi", "no --measure, where this has --measure chi"),
        ("--other-K 2 -f 0.2 --survivors 0.1", "no --survivors"),
    ],
)
def test_a_checkpoint_refuses_other_needs_and_measures(kperc, other, difference):
    job = f"simulate {JUMP} -R 4 --checkpoint run.ckpt"
    kperc(f"{job} --other-K 2 -f 0.2")
    assert difference in kperc.error(f"{job} {other}", status=1)


def test_top_lists_the_most_exposed_and_the_most_damaging(kperc):
    job = f"risk {NETWORK} -K 3 -p 0.9 -R 64"
    rows = kperc.rows(f"{job} --impact")
    intact = [row for row in rows if row["in_intact_core"] == "1"]
    assert len(intact) < len(rows)
    for option, column, among in (("", "pruned", intact), ("--impact", "impact", rows)):
        expected = [row["node"] for row in sorted(among, key=lambda row: -float(row[column]))]
        assert [row["node"] for row in kperc.rows(f"{job} {option} --top 4")] == expected[:4]


def test_a_share_is_computed_in_decimal(kperc):
    (kperc.folder / "star").write_text("".join(f"hub leaf{i}\n" for i in range(100)))
    for failed, stays in ((93, "1"), (94, "0")):
        (kperc.folder / "failed").write_text("".join(f"leaf{i}\n" for i in range(failed)))
        rows = kperc.rows("core --graph star -K 0 --share 0.07 --failed failed")
        assert next(row["in_core"] for row in rows if row["node"] == "hub") == stays


def test_other_needs_are_nested_along_f(kperc):
    _, samples = result_of(kperc, f"simulate {JUMP} --other-K 2 -f 0:1:0.25 -R 6")
    rows = rows_of(samples.decode())
    cores = [[int(row["core"]) for row in rows[r::6]] for r in range(6)]
    assert all(core == sorted(core) for core in cores)
    for k, part in ((3, rows[:6]), (2, rows[-6:])):
        _, plain = result_of(kperc, f"simulate {JUMP.replace('-K 3', f'-K {k}')} -R 6")
        assert [row["core"] for row in part] == [row["core"] for row in rows_of(plain.decode())]


@pytest.mark.parametrize(
    ("options", "reason"),
    [
        ("simulate -K 3 -f 0.5", "--other-K and -f go together"),
        ("simulate -K 3 --other-K 2 -f 0.5 --share 0.5", "cannot go with the fixed needs"),
        ("simulate -K 3 --share 1.5", "share must be in [0, 1]"),
        ("simulate -K 3 --in-K 2", "need --directed"),
        ("simulate --directed --in-K 2", "give -K or both"),
        ("simulate --layers 3 --layer-K 1,2", "2 values, but the network has 3 layers"),
        ("simulate -K 1 --mutual", "--mutual needs layers"),
        ("simulate -K 3 --measure size", "use duration, corona or chi"),
        ("scaling -K 1 --layers 2 --mutual", "--mutual is not an option of 'scaling'"),
        ("scaling -K 1 --share 0.5 --along c", "--share goes only with --along p"),
        ("risk -K 1 --share 0.1,0.2", "one value each"),
    ],
)
def test_what_is_not_served_is_refused(kperc, options, reason):
    assert reason in kperc.error(f"{options} {NETWORK}")


def test_an_error_that_rests_on_few_outcomes_is_named(kperc):
    job = "simulate --model er -c 10 -N 1000 -K 3 -R 200"
    assert "fewer than ten rare outcomes" in kperc(f"{job} -p 0.285").stderr
    assert "rare outcomes" not in kperc(f"{job} -p 0.1,0.335,0.7").stderr


def test_a_target_allows_for_an_unseen_core_too(kperc):
    (row,) = kperc.rows("simulate --model er -c 10 -N 300 -K 3 -p 0.1 --target-se 0.01")
    assert (row["n"], float(row["n_se"])) == ("0", 0.1 / 256)


def test_many_instances_and_points_fit_a_small_memory(kperc):
    job = "simulate --model er -c 4 -N 8 -K 2 -p 0:1:0.001 --instances 300 -R 2"
    pooled = kperc(f"{job} --max-memory 6M").stdout
    assert pooled == kperc(f"{job} --checkpoint run.ckpt").stdout
    (alone,) = kperc.rows(job.replace("0:1:0.001", "0.9"))
    assert float(rows_of(pooled)[900]["ng_se"]) == pytest.approx(float(alone["ng_se"]), rel=1e-13)
    assert "needs" in kperc.error(f"{job} --checkpoint other.ckpt --max-memory 6M", status=1)


def test_a_table_beyond_the_memory_limit_is_refused(kperc):
    error = kperc.error("risk --model er -c 4 -N 1e6 -K 2 --max-memory 200M", status=1)
    assert "a table of 1000000 nodes needs" in error


def test_the_method_is_named(kperc):
    done = kperc("simulate --model er -c 10 -N 2000 -K 3 -p 0:1:0.01 --backend cpu --format json")
    assert "method curves" in done.stderr
    assert json.loads(done.stdout)["metadata"]["backend_method"] == "curves"
