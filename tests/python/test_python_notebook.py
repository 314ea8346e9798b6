"""What a notebook needs: tables, figures, samples, progress and data in memory."""

import re
import sys
import time

import matplotlib
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib import pyplot

import kperc

matplotlib.use("Agg")
ER = {"model": "er", "c": 8, "nodes": 300, "K": 3}


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    pyplot.close("all")


@pytest.mark.parametrize(
    ("command", "options", "panels"),
    [
        ("compare", {**ER, "p": "0:1:0.1", "q": [0, 0.1], "R": 8}, 2),
        ("simulate", {**ER, "p": "0:1:0.2", "q": "0:0.1:0.05", "R": 8, "heat_map": True}, 1),
        (
            "simulate",
            {**ER, "nodes": [100, 1000], "p": "0:1:0.2", "R": 8, "collapse": [0.4, 0.5]},
            1,
        ),
        ("theory", {**ER, "p": "0:1:0.1", "q": "0:0.2:0.01"}, 2),
        ("phase", {"model": "er", "K": 3, "along": "c"}, 1),
        ("gain", {**ER, "p": 0.7, "w": [0.3, 2]}, 1),
        ("gain", {**ER, "p": 0.7, "w": 0.3, "R": 8, "simulate": True}, 1),
        ("scaling", {**ER, "nodes": [100, 200, 400], "instances": 20}, 4),
        ("risk", {**ER, "p": 0.6, "R": 8}, 4),
        ("robustness", {**ER, "q": [0, 0.1], "R": 4}, 1),
    ],
)
def test_every_figure_is_drawn(command, options, panels):
    axes = np.ravel(getattr(kperc, command)(**options).plot())
    assert len(axes) == panels
    assert all(ax.has_data() and ax.get_xlabel() for ax in axes)
    axes[0].figure.savefig("figure.png")


def test_a_figure_takes_the_style_of_the_command_line():
    result = kperc.theory(**ER, p="0:1:0.1", q=[0, 0.1], log="y")
    ax = result.plot(plot_size="column", panel="b", labels=["a, b; $5", "$q_{c 1}$", ""])
    ax.figure.savefig("figure.png")
    assert ax.figure.get_figwidth() * 2.54 == pytest.approx(8.6, abs=0.02)
    assert (ax.get_yscale(), ax.get_title()) == ("log", "")
    texts = ax.get_legend().get_texts()
    assert [text.get_text() for text in texts] == [r"a, b; \$5", r"$q_\mathregular{c\ 1}$"]
    assert min(text.get_size() for text in [*texts, *ax.get_xticklabels()]) == 8.25
    box = ax.get_legend().get_window_extent()
    assert ax.bbox.count_contains(box.corners()) == 4
    assert not any(box.count_contains(ax.transData.transform(c.get_xydata())) for c in ax.lines)
    with pytest.raises(kperc.UsageError, match="unknown keyword tilte; did you mean 'title'"):
        result.plot(tilte="A")


def test_one_axes_gets_the_giant():
    result = kperc.simulate(**ER, p=[0.5, 0.7, 0.9], q=0.2, R=8)
    _, ax = pyplot.subplots()
    assert result.plot(ax=ax) is ax
    assert ax.lines[0].get_ydata().tolist() == result["ng"].tolist()
    with pytest.raises(kperc.UsageError, match="3 axes"):
        result.plot(pyplot.subplots(3)[1])
    with pytest.raises(kperc.Error, match="no figure"):
        kperc.info(model="er", c=2, nodes=10).plot()


def test_a_result_is_a_data_frame_and_a_table():
    result = kperc.core(nx.path_graph(["<a>", *range(40)]), K=1, failed=[3])
    assert result.to_pandas().query("failed == 1")["node"].tolist() == [3]
    assert result.to_pandas().attrs["core"] == 40
    assert "<th>in_giant</th>" in result._repr_html_()
    assert "<td>&lt;a&gt;</td>" in result._repr_html_()
    assert result._repr_html_().count("<tr>") == 22


def test_samples_come_back_as_arrays(tmp_path):
    result = kperc.simulate(**ER, p=0.6, R=50, samples=True)
    assert result.samples["giant"].mean() / 300 == pytest.approx(result["ng"][0])
    assert kperc.simulate(**ER, R=2, samples=False).samples is None
    drops = kperc.scaling(**ER, instances=5, avalanches=True).avalanches
    assert 0 < (drops["size"] * drops["count"]).sum() <= 5 * 300
    assert not list(tmp_path.iterdir())


def test_degrees_may_be_a_mapping_a_histogram_or_a_sequence():
    graph = nx.karate_club_graph()
    sequence = [degree for _, degree in graph.degree]
    histogram = np.column_stack(np.unique(sequence, return_counts=True))
    expected = kperc.theory(graph, K=3, p=0.8)["ng"]
    for degrees in (sequence, graph.degree, histogram, dict(histogram.tolist())):
        assert kperc.theory(degrees=degrees, K=3, p=0.8)["ng"] == pytest.approx(expected)
    assert kperc.info(degrees=sequence)["edges"] == [78]


def test_a_frame_with_more_columns_is_read_as_its_file():
    frame = nx.to_pandas_edgelist(nx.les_miserables_graph())[["weight", "source", "target"]]
    assert kperc.info(frame)["edges"] == [254]
    assert kperc.info(pd.DataFrame([[1, 2, 0.5], [2, 3, 0.25]]))["nodes"] == [3]


def test_a_generated_graph_is_the_simulated_one():
    model = {"model": "er", "c": 1.5, "nodes": 200, "seed": 4}
    job = {"K": 1, "p": 0.8, "q": 0.1, "R": 16}
    expected = kperc.simulate(**model, **job)["ng"]
    assert kperc.simulate(kperc.generate(**model), seed=4, **job)["ng"] == expected
    kperc.generate(**model, output="saved.edges")
    assert kperc.simulate("saved.edges", seed=4, **job)["ng"] == expected


def test_shards_merge():
    for index in range(2):
        kperc.simulate(**ER, p=0.6, R=64, shard=f"{index}/2", checkpoint=f"{index}.ckpt")
    expected = kperc.simulate(**ER, p=0.6, R=64)["ng"]
    assert (
        kperc.merge("0.ckpt", "1.ckpt")["ng"] == kperc.merge(["0.ckpt", "1.ckpt"])["ng"] == expected
    )


@pytest.mark.parametrize("has_tqdm", [True, False])
def test_a_long_run_shows_progress(monkeypatch, capfd, has_tqdm):
    monkeypatch.setattr(kperc._waiting, "PATIENCE_SECONDS", 0)
    if not has_tqdm:
        monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    kperc._waiting.interruptibly(lambda _: time.sleep(1.5), "simulate")
    assert re.search(r"simulate: +0%", capfd.readouterr().err)


def test_more_graphs_are_the_further_sizes_of_scaling(tmp_path):
    paths = [tmp_path / f"{nodes}.edges" for nodes in (10, 30, 20)]
    for path in paths:
        nx.write_edgelist(nx.cycle_graph(int(path.stem)), path, data=False)
    assert list(kperc.scaling(paths[0], more_graphs=paths[1:], K=0, R=4)["nodes"]) == [10, 30, 20]
    with pytest.raises(kperc.UsageError, match="needs a file"):
        kperc.scaling(**ER, more_graphs=paths)
