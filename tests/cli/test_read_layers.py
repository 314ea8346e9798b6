"""What a file says of its links beside their ends: layers, direction and weights."""

import csv
import io
import xml.etree.ElementTree as xml

import pytest
from reading import network, read_network, save


def written(kperc, *options):
    """The rows that `generate` writes, each as one word."""
    kperc("generate -o out.csv", *options)
    lines = (kperc.folder / "out.csv").read_text().splitlines()
    return {line.replace(",", "") for line in lines if line[0] != "#" and "source" not in line}


def graphml(default, *edges):
    keys = '<key id="w" for="edge" attr.name="weight"/><key id="l" for="edge" attr.name="layer"/>'
    return f'<graphml>{keys}<graph edgedefault="{default}">{"".join(edges)}</graph></graphml>'


def edge(u, v, more="", **data):
    values = "".join(f'<data key="{key}">{value}</data>' for key, value in data.items())
    return f'<edge source="{u}" target="{v}" {more}>{values}</edge>'


# In each, the first layer has 1-2 and 2-3, and the second 1-2 and 3-4.
LAYERED = {
    "layer first": ("1 1 2 1\n1 2 3 1\n2 1 2 1\n2 3 4 1\n", "1", "2"),
    "layer last": ("1,2,x\n2,3,x\n1,2,y\n3,4,y\n", "x", "y"),
    "a layer for each end": ("1 1 2 1 1\n2 1 3 1 1\n1 2 2 2 1\n3 2 4 2 1\n1 1 4 2 1\n", "1", "2"),
    "a heading": ("from,Layer,to\n3,y,4\n1,x,2\n2,x,3\n1,y,2\n", "x", "y"),
    "multinet": (
        "#LAYERS\nz,UNDIRECTED\ny,UNDIRECTED\n#EDGES\n1,2,y\n1,2,z\n2,3,z\n3,4,y\n",
        "z",
        "y",
    ),
    "multinet, multilayer": (
        "#TYPE multilayer\n#EDGES\n1,x,2,x\n2,x,3,x\n1,y,2,y\n3,y,4,y\n1,x,4,y\n",
        "x",
        "y",
    ),
    "Infomap": ("*Intra\n1 1 2 1\n1 2 3 1\n2 1 2 1\n2 3 4 1\n*Inter\n1 1 2 0.5\n", "1", "2"),
    "Infomap, multilayer": (
        "*Vertices 4\n*Multilayer\n1 1 1 2\n1 2 1 3\n2 1 2 2\n2 3 2 4\n1 1 2 4\n",
        "1",
        "2",
    ),
    "Pajek": (
        '*Vertices 4\n*Edges :1 "z"\n1 2\n2 3\n*Edges :2 "y"\n1 2\n*Edges\n2: 3 4\n',
        "z",
        "y",
    ),
    "UCINET": (
        (
            "dl n=4 nm=2 format=lh diagonal absent\nmatrix labels:\nz,y\ndata:\n1 0 1 0 0 "
            "0\n1 0 0 0 0 1\n"
        ),
        "z",
        "y",
    ),
    "UCINET lists": ("dl n=4 nm=2 format=edgelist1\ndata:\n1 2\n2 3\n!\n1 2\n3 4\n", "1", "2"),
    "SIF": ("1 pd 2\n2 pd 3\n1 pp 2\n3 pp 4\n", "pd", "pp"),
    "GraphML": (
        graphml(
            "undirected", edge(1, 2, l="x"), edge(2, 3, l="x"), edge(1, 2, l="y"), edge(3, 4, l="y")
        ),
        "x",
        "y",
    ),
}


@pytest.mark.parametrize("kind", LAYERED)
def test_layers_are_kept_apart(kperc, kind):
    text, first, second = LAYERED[kind]
    save(kperc, "network", text)
    expected = {"12" + first, "23" + first, "12" + second, "34" + second}
    assert written(kperc, "--graph", "network", "--layer", "all") == expected
    rows = kperc.rows("info --graph out.csv --layer all")
    assert [(row["layer"], row["nodes"], row["edges"]) for row in rows] == [
        (first, "4", "2"),
        (second, "4", "2"),
    ]
    assert written(kperc, "--graph", "network", "--layer", second) == {"12" + second, "34" + second}
    assert f'no layer "9"; it has {first}, {second}' in kperc.error(
        "info --graph network --layer 9"
    )


def test_links_between_layers_are_named(kperc):
    save(kperc, "network", LAYERED["Infomap, multilayer"][0])
    assert "left out 1 link between layers" in kperc("info --graph network --layer all").stderr
    union, note = read_network(kperc, "network")
    assert union == network("1-2 2-3 3-4 1-4")
    assert "joined 2 layers" in note


def test_files_are_layers_matched_by_label(kperc):
    save(kperc, "x", "a b\nb c\n")
    save(kperc, "y", "source,target\ne,d\n")
    assert written(kperc, "--layer-file=y", "--layer-file=x", "--directed") == {
        "edy",
        "abx",
        "bcx",
    }
    notes = kperc("info --layer-file x --layer-file y").stderr
    assert "no node has links in every layer" in notes
    assert "x (3 nodes, 2 links), y (2 nodes, 1 link)" in notes


def test_a_thousand_layers_are_read_and_too_many_refused(kperc):
    save(kperc, "many", "layer,from,to\n" + "".join(f"{n},1,2\n" for n in range(32769)))
    assert "the limit is 32768" in kperc.error("info --graph many --layer all", status=1)
    assert len(kperc.rows("info --graph many --layer", ",".join(map(str, range(1000))))) == 1000


# Each has the links 2-1 of weight 3, and 2-3 of weight 0.5.
DIRECTED = {
    "a list": "2 1 3\n2 3 0.5\n",
    "a table": "weight,to,from\n3,1,2\n0.5,3,2\n",
    "KONECT": "% asym posweighted\n2 1 3\n2 3 0.5\n",
    "a matrix": ",1,2,3,4\n1,0,0,0,0\n2,3,0,0.5,0\n3,0,0,0,0\n4,0,0,0,0\n",
    "Matrix Market": "%%MatrixMarket matrix coordinate real general\n3 3 2\n2 1 3\n2 3 0.5\n",
    "an array": "%%MatrixMarket matrix array real general\n3 3\n0 3 0 0 0 0 0 0.5 0\n",
    "DIMACS": "p sp 3 2\na 2 1 3\na 2 3 0.5\n",
    "Pajek": "*Vertices 3\n*Arcs\n2 1 3\n2 3 0.5\n",
    "Pajek's matrix": "*Vertices 3\n*Matrix\n0 0 0\n3 0 0.5\n0 0 0\n",
    "UCINET": "dl n=3\ndata:\n0 0 0\n3 0 0.5\n0 0 0\n",
    "SIF": "2 pp 1 3\n2 pp 3 0.5\n",
    "TNTP": "<NUMBER OF LINKS> 2\n~ init term weight ;\n2 1 3 ;\n2 3 0.5 ;\n",
    "multinet": (
        "#LAYERS\nx,DIRECTED\n#EDGE ATTRIBUTES\nweight,NUMERIC\n#EDGES\n2,1,x,3\n2,3,x,0.5\n"
    ),
    "GML": "graph [ directed 1 edge [ source 2 target 1 value 3 ] edge [ source 2 target 3 ] ]",
    "GraphML": graphml("directed", edge(2, 1, w=3), edge(2, 3, w=0.5)),
    "GEXF": (
        '<gexf><graph defaultedgetype="directed"><edges><edge source="2" target="1" '
        'weight="3"/><edge source="2" target="3"/></edges></graph></gexf>'
    ),
    "JSON": '{"nodes": [1, 2, 3], "links": [{"source": 2, "target": 1, "weight": 3}, [2, 3, 0.5]]}',
}


@pytest.mark.parametrize("kind", DIRECTED)
def test_direction_and_weights_come_from_every_format(kperc, kind):
    save(kperc, "network", DIRECTED[kind])
    assert written(kperc, "--graph", "network", "--directed") == {"21", "23"}
    strong = read_network(kperc, "network", "--min-weight", "3")[0]
    assert strong.links == network("1-2").links
    assert "3" in strong.nodes


@pytest.mark.parametrize(
    "text",
    [
        "% sym\n1 2\n",
        "# Undirected graph\n1 2\n",
        "# kperc edge list version 1\n# source target\n1 2\n",
        "Source,Target,Type\n1,2,Undirected\n",
        "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n",
        "2 1\n2\n1\n",
        "p edge 2 1\ne 1 2\n",
        "*Vertices 2\n*Edges\n1 2\n",
        "graph [ edge [ source 1 target 2 ] ]",
        graphml("undirected", edge(1, 2)),
        '{"links": [[1, 2]], "directed": false}',
    ],
)
def test_a_file_that_declares_no_direction_has_none(kperc, text):
    save(kperc, "network", text)
    assert "declares its links undirected" in kperc.error("info --graph network --directed")


def test_a_link_without_direction_among_others_goes_both_ways(kperc):
    save(kperc, "pajek", "*Vertices 3\n*Arcs\n2 1\n*Edges\n2 3\n")
    save(kperc, "graphml", graphml("undirected", edge(2, 1, 'directed="true"'), edge(2, 3)))
    for name in ("pajek", "graphml"):
        assert written(kperc, "--graph", name, "--directed") == {"21", "23", "32"}
    (row,) = kperc.rows("info --graph out.csv --directed")
    assert (row["edges"], row["max_in_degree"], row["max_out_degree"]) == ("3", "1", "2")


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--graph pairs --layer all", "has no layers"),
        ("--graph pairs --min-weight 1", "--weight-column"),
        ("--graph roads --min-weight 1", '3 "km", 4 "lanes"'),
        ("--graph roads --weight-column km", "needs it"),
        ("--graph roads --layer-file pairs", "give only one"),
        ("--layer-file pairs --layer 1", "does not apply"),
        ("--graph roads --delimiter ab", "one character"),
    ],
)
def test_what_a_file_lacks_is_named(kperc, options, cause):
    save(kperc, "pairs", "1 2\n")
    save(kperc, "roads", "from,to,km,lanes\n1,2,5,2\n")
    assert cause in kperc.error(f"info {options}", status=2)


def test_a_checkpoint_knows_its_layers_and_direction(kperc):
    save(kperc, "network", LAYERED["layer first"][0])
    run = "simulate -K 1 -p 0.5 -R 8 --threads 1 --graph network --checkpoint run.ckpt --layer"
    assert kperc.rows(run, "1,2") == kperc.rows(run, "1,2")
    for other in (["2,1"], ["1"], ["1,2", "--directed"]):
        assert "run.ckpt" in kperc.error(run, *other, status=1)


def test_real_layers_give_their_cores(kperc, networks):
    folder = networks.parent / "layered"
    if not folder.is_dir():
        pytest.skip("the layered networks are not at hand")
    rows = list(csv.DictReader(io.StringIO((folder / "expected.tsv").read_text()), delimiter="\t"))
    assert len(rows) >= 13
    for row in rows:
        options = ["--graph", folder / row["file"], *row["options"].split()]
        (found,) = kperc.rows("simulate -R 1 --threads 1", *options)
        sizes = [round(float(found[name]) * int(row["nodes"])) for name in ("n", "ng")]
        assert [str(size) for size in sizes] == [row["core"], row["giant"]]


@pytest.mark.parametrize(
    "text",
    [
        (
            'graph [ node [ id 1 label "a\ufffe" graphics [ x 1.5 ] ] node [ id 2 ] edge [ '
            "source 1 target 2 weight 7 ] ]"
        ),
        '*Vertices 2\n1 "a\ufffe" 1.5 2\n2 b\n*Edges\n1 2 7\n',
        (
            '{"nodes": [{"id": "a\ufffe", "x": 1.5, "degree": 9}, {"id": "b"}], "links": '
            '[{"source": "b", "target": "a\ufffe", "weight": 7}]}'
        ),
        (
            '<graphml><key id="x" for="node" attr.name="x" attr.type="float"/><key id="w" '
            'for="edge" attr.name="weight"><default>7</default></key><graph><node id="a">'
            '<data key="x">1.5</data></node><node id="b"/><edge source="a" target="b"/>'
            "</graph></graphml>"
        ),
    ],
)
def test_graphml_keeps_the_attributes_of_the_input(kperc, text):
    kperc("risk -K 1 -R 8 --threads 1 -o risk.graphml --graph", save(kperc, "network", text))
    root = xml.parse(kperc.folder / "risk.graphml").getroot()
    names = {key.get("id"): key.get("attr.name") for key in root.findall("{*}key")}
    found = {
        item.get("id", "edge")[0]: {names[data.get("key")]: data.text for data in item}
        for item in root.find("{*}graph")
    }
    assert (found["a"]["x"], found["a"]["degree"], found["e"]["weight"]) == ("1.5", "1", "7")
