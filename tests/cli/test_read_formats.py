"""Matrices, the formats of other programs in their dialects, and archives."""

import bz2
import gzip
import io
import lzma
import resource
import tarfile
import zipfile

import pytest
from reading import network, read_network, save

PATH = network("1-2 2-3", ["4"])
NAMED = network("a-b b-c", ["d"])
TWO_MODES = network("bee-rose bee-iris fly-lily", ["ant"])
SIDES = network("L1-R1 L1-R3 L2-R2", ["L3", "R4"])
FILES = {
    "a matrix": ("0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH),
    "the smallest matrix": ("0 1 1\n1 0 0\n1 0 0\n", network("1-2 1-3")),
    "a matrix under its size": ("4\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0\n", PATH),
    "an upper triangle": ("0 5 3\n0 0 2\n0 0 0\n", network("1-2 1-3 2-3")),
    "a lower triangle": ("0\n1 0\n0 1 0\n0 0 0 0\n", PATH),
    "a labelled triangle": (",a,b,c,d\na,0\nb,2,0\nc,0,3,0\nd,0,0,0,0\n", NAMED),
    "correlations": ("1 0.5 0.2\n0.5 1 0.3\n0.2 0.3 1\n", network("1-2 1-3 2-3")),
    "empty cells alone": (",1,,\n1,,1,\n,1,,\n,,,\n", PATH),
    "marks": (";a;b;c;d\na;-;x;;\nb;x;-;x;\nc;;x;-;\nd;;;;-\n", NAMED),
    "a header alone": ("a,b,c,d\n0,1,0,0\n1,0,1,0\n0,1,0,0\n0,0,0,0\n", NAMED),
    "row labels alone": ("a 0 1 0 0\nb 1 0 1 0\nc 0 1 0 0\nd 0 0 0 0\n", NAMED),
    "pandas without an index": ("0,1,2\n0,1,0\n1,0,1\n0,1,0\n", network("0-1 1-2")),
    "R write.table": (
        '"a" "b" "c" "d"\n"a" NA 1 0 0\n"b" 1 NA 1 0\n"c" 0 1 NA 0\n"d" 0 0 0 NA\n',
        NAMED,
    ),
    "R's default names": (
        '"V1" "V2" "V3" "V4"\n"1" 0 1 0 0\n"2" 1 0 1 0\n"3" 0 1 0 0\n"4" 0 0 0 0\n',
        PATH,
    ),
    "R's checked names": (
        ",X7,New.York,c\n7,0,1,0\nNew York,0,0,1\nc,0,0,1\n",
        network([(7, "New York"), ("New York", "c")]),
    ),
    "a spreadsheet": (
        "Flows;;;;\n;;;;\nName;a;b;c;d\na;0;0,5;0;0\nb;0;0;1,5;0\nc;0;0;0;0\nd;0;0;0;0\n",
        NAMED,
    ),
    "a pivot table": (
        ",a,b,c,d,Total\na,0,1,0,0,1\nb,1,0,1,0,2\nc,0,1,0,0,1\nd,0,0,0,0,0\nTotal,1,2,1,0,4\n",
        NAMED,
    ),
    "a column of remarks": (",a,b,note\na,0,1,new\nb,1,0,old\n", network("a-b")),
    "labels on the right": ("c,b,a,\n0,1,0,a\n1,0,1,b\n0,1,0,c\n", network("a-b b-c")),
    "groups above the labels": (
        "One,Two,,\n,a,b,c\na,0,1,0\nb,1,0,1\nc,0,1,0\n",
        network("a-b b-c"),
    ),
    "a crosstab of links": ("from,b,c,d\na,1,0,0\nb,0,1,0\nc,1,0,0\nd,0,0,0\n", NAMED),
    "two modes in a square": (",rose,lily,iris\nbee,1,0,4\nfly,0,2,0\nant,0,0,0\n", TWO_MODES),
    "two modes without labels": ("1 0 1 0\n0 1 0 0\n0 0 0 0\n", SIDES),
    "two modes from pandas": (
        ",0,1,2,3\n0,1,0,1,0\n1,0,1,0,0\n",
        network("L0-R0 L0-R2 L1-R1", ["R3"]),
    ),
    "an array": (
        "%%MatrixMarket matrix array integer general\n3 4\n" + "\n".join("100010100000"),
        SIDES,
    ),
    "a commented size": (
        "%%MatrixMarket matrix coordinate real general\n% 4 4 2\n2 1 7\n3 2 1\n",
        PATH,
    ),
    "a commented size, entries first": (
        "%MatrixMarket matrix coordinate pattern\n%2 4 4\n2 1\n3 2\n",
        PATH,
    ),
    "DL matrix": ("DL\nN = 4\nDATA:\n0 1 0 0 1 0\n1 0 0 1 0 0 0 0 0 0\n", PATH),
    "DL labels": ("dl n=4 format=edgelist1\nlabels:\na,b,c,d\ndata:\n1 2 1\n2 3\n3 4 0\n", NAMED),
    "DL embedded": (
        "dl n=4 labels embedded data:\na b c d\na 0 1 0 0\nb 0 0 1 0\nc 0 0 0 0\nd 0 0 0 0\n",
        NAMED,
    ),
    "DL node lists": (
        "DL n=4\nformat = nodelist1\nlabels embedded:\ndata:\nb a c\nd\nA B\n",
        NAMED,
    ),
    "DL lower half": ("dl n 4 format lowerhalf diagonal absent\ndata:\n1\n0 1\n0 0 0\n", PATH),
    "DL upper half": ("dl n=4 format=uh\ndata:\n0 1 0 0\n0 1 0\n0 0\n0\n", PATH),
    "DL relations": (
        'DL\nN=3 NM=2\nFORMAT = FULLMATRIX DIAGONAL PRESENT\nROW LABELS:\n"a x"\nb\nc\n'
        'COLUMN LABELS:\n"a x"\nb\nc\nLEVEL LABELS:\nkin\nwork\n'
        "DATA:\n0 1 0\n0 0 0\n0 0 0\n0 0 0\n0 0 1\n0 0 0\n",
        network([("a x", "b"), ("b", "c")]),
    ),
    "DL two modes": (
        "dl nr=3, nc=3\nrow labels:\nbee fly ant\ncol labels:\nrose lily iris\n"
        "data:\n1 0 1\n0 1 0\n0 0 0\n",
        TWO_MODES,
    ),
    "DL two-mode links": ("dl nr=3 nc=4 format=edgelist2\ndata:\n1 1\n1 3\n2 2\n", SIDES),
    "DIMACS": ("c roads\np sp 4 3\na 1 2 7\na 2 1 7\nn 1 s\na 2 3 1\n", PATH),
    "PACE": ("p tw 4 2\n1 2\n2 3\n", PATH),
    "Pajek under titles": (
        'Class two\nby the teacher\n*vertices: 4\n*Edges :1 "likes"\n1 2\n*Arcs\n2,3,1\n',
        PATH,
    ),
    "Pajek from 0": ("*Vertices 4\n0 a\n1 b\n2 c\n3 d\n*Edges\n0 1\n1 2\n", NAMED),
    "Pajek with its own ids": ("*Vertices 4\n10 a\n20 b\n30 c\n40 d\n*Arcs\n10 20\n20 30\n", NAMED),
    "Pajek by name": (
        '*Vertices\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n/* ties */\n*Edges\n"a" "b"\nb c 2\n',
        NAMED,
    ),
    "Pajek without vertices": ("*Edges\n1 2\n2 3\n", network("1-2 2-3")),
    "Network Workbench": (
        '*Nodes 4\nid*int label*string\n1 "a"\n2 "b"\n3 "c"\n4 "d"\n'
        "*UndirectedEdges\nsource*int target*int\n1 2\n2 3\n",
        NAMED,
    ),
    "GEXF": (
        '<?xml version="1.0"?><!-- <graphml> --><gexf><graph><nodes><node id="0" label="a"><nodes>'
        '<node id="1" label="b"/></nodes></node><node id="2" label="c"/><node id="3" label="d"/>'
        '</nodes><edges><edge source="0" target="1"/><edge source="2" target="1"/>'
        "</edges></graph></gexf>",
        NAMED,
    ),
    "D3 by place": (
        '{"links": [{"source": 0, "target": 1, "value": NaN}, {"source": 1, "target": 2}],'
        ' "nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}]}',
        NAMED,
    ),
    "D3 by name": (
        '{"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}, {"name": "d"}],'
        ' "links": [{"source": "a", "target": "b"}, {"source": {"name": "b"}, "target": "c"}]}',
        NAMED,
    ),
    "vis.js": (
        '{"nodes": [1, 2, 3, 4], "edges": [{"from": 1, "to": 2}, {"from": 2, "to": 3}]}',
        PATH,
    ),
    "JSON Graph": (
        '{"graph": {"nodes": {"a": {}, "b": {}, "c": {}, "d": {}},'
        ' "edges": [["a", "b"], ["b", "c"]]}}',
        NAMED,
    ),
    "JSON Lines": ('{"source": 1, "target": 2}\n{"source": 2, "target": 3}\n', network("1-2 2-3")),
    "JSON tuples": (
        '{"nodes": [{"id": [0, 1]}, {"id": [1, 1]}],'
        ' "links": [{"source": [0, 1], "target": [1, 1]}]}',
        network([("(0, 1)", "(1, 1)")]),
    ),
    "TGF": ("1 a\n2 b\n3 c\n4 d\n#\n1 2 knows\n2 3\n", NAMED),
    "LGL": ("# a\nb\n# b\nc\n# d\n", NAMED),
    "comments between groups of links": ("# one\n1 2\n# two\n2 3\n4 4\n", PATH),
    "TNTP": ("<NUMBER OF NODES> 4\n<NUMBER OF LINKS> 2\n~ a b c ;\n1 2 9 ;\n2 3 9;\n", PATH),
    "SIF with weights": ("a pp b 3\nb pp c 1\nd\n", NAMED),
    "a code fence": ("```csv\nu,v\n-,-\n1,2\n2,3\n4,4\n```\n", PATH),
    "colours": ("\x1b[01;31ma\x1b[m b\nb c\nd d\n", NAMED),
    "wide characters": ("a x,1\na\u00a0x,\uff11\n1,2\n", network([("a x", 1), (1, 2)])),
    "colons": ("a: b\nb: a, c\nc: b\nd:\n", NAMED),
    "a mark that ends each row": ("1,2;\n2,3;\n4,4\n", PATH),
}


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_read_without_an_option(kperc, kind):
    text, expected = FILES[kind]
    assert read_network(kperc, save(kperc, "network", text))[0] == expected


def test_a_dense_matrix_is_streamed(kperc, tmp_path):
    size = 4000
    with gzip.open(tmp_path / "ring.gz", "wb", compresslevel=1) as file:
        for row in range(size):
            after = (row + 1) % size
            file.write(b"0.0000 " * after + b"1.0000 " + b"0.0000 " * (size - after - 1) + b"\n")

    def limit_memory():
        resource.setrlimit(resource.RLIMIT_DATA, (100 << 20, 100 << 20))

    (row,) = kperc.rows("info --threads 1 --graph ring.gz", preexec_fn=limit_memory)
    assert (row["nodes"], row["edges"], row["max_degree"]) == ("4000", "4000", "2")


LINKS = b"1 2\n2 3\n4 4\n"
PROSE = b"The file karate.gml holds the network of friendships in a club, as it was in 1977.\n"


def zipped(members):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return content.getvalue()


class Unseekable(io.BytesIO):
    def seek(self, *where):
        raise OSError


def streamed(method):
    content = Unseekable()
    with zipfile.ZipFile(content, "w", method) as archive:
        archive.writestr("README", PROSE)
        archive.writestr("links.txt", LINKS)
    return content.getvalue()


def tarred(members, compression=""):
    content = io.BytesIO()
    with tarfile.open(fileobj=content, mode="w:" + compression) as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return content.getvalue()


PACKED = {
    "bzip2": bz2.compress(LINKS[:5]) + bz2.compress(LINKS[5:]),
    "xz": lzma.compress(LINKS),
    "a streamed zip of bzip2": streamed(zipfile.ZIP_BZIP2),
    "a streamed zip of LZMA": streamed(zipfile.ZIP_LZMA),
    "zip": zipped({"d/": b"", "README": b"a b", "d/straße.txt": LINKS, "__MACOSX/d/._x": b"\0"}),
    "a description": zipped({"karate.txt": PROSE, "karate.edges": LINKS}),
    "Netzschleuder": zipped({"edges.csv": LINKS, "nodes.csv": b"1\n", "gprops.csv": b"a,b\n"}),
    "KONECT": tarred({"x/meta.x": b"a: b", "x/out.x": LINKS, "x/README.x": PROSE}, "bz2"),
    "a way out of the folder": tarred({"../links.gz": gzip.compress(LINKS)}, "xz"),
}


@pytest.mark.parametrize("kind", PACKED)
def test_a_packed_network_is_read_from_a_file_or_a_pipe(kperc, tmp_path, kind):
    assert read_network(kperc, save(kperc, "download", PACKED[kind]))[0] == PATH
    assert kperc.rows("info --graph -", input=PACKED[kind]) == kperc.rows("info --graph download")
    assert [path.name for path in tmp_path.iterdir()] == ["download"]
    assert not (tmp_path.parent / "links.gz").exists()


@pytest.mark.parametrize("pack", [zipped, tarred])
def test_one_of_several_networks_is_chosen_by_name(kperc, pack):
    save(kperc, "both", pack({"d/öst.sif": b"a 7 b\n", "README": PROSE, "d/west.txt": LINKS}))
    message = kperc.error("info --graph both", status=1)
    assert message.endswith("--member d/öst.sif, --member d/west.txt\n")
    assert read_network(kperc, "both", "--member", "d/öst.sif")[0] == network("a-b")
    assert read_network(kperc, "both", "--member", "west.txt")[0] == PATH
    assert 'no member "north"' in kperc.error("info --graph both --member north", status=1)


@pytest.mark.parametrize(
    "pack",
    [
        lambda data: gzip.compress(data) * 1000,
        lambda data: bz2.compress(data) * 1000,
        lambda data: gzip.compress(gzip.compress(LINKS)) + gzip.compress(bytes(len(data))) * 1000,
        lambda data: zipped({"README": data * 100, "links.txt": LINKS}),
    ],
    ids=["gzip", "bzip2", "padding", "a readme"],
)
def test_expansion_without_links_is_refused(kperc, pack):
    save(kperc, "bomb", pack(b"\n" * 2**20))
    assert "expands past the limit of 64 MiB" in kperc.error("info --graph bomb", status=1)


def test_links_may_expand_further(kperc):
    save(kperc, "wide.gz", gzip.compress((b"1 2" + b" " * 500 + b"\n") * 2000) * 100)
    assert kperc.rows("info --graph wide.gz")[0]["duplicates_merged"] == "199999"


def test_an_archive_may_not_have_endless_members(kperc):
    save(kperc, "many.zip", zipped({f"{index}.md": b"" for index in range(10_001)}))
    assert "limit of 10000 members" in kperc.error("info --graph many.zip", status=1)
