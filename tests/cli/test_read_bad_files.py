"""A bad file gets its name, the line and the cause, and no result."""

import bz2
import gzip
import io
import lzma
import resource
import zipfile

import pytest
from reading import save


def zipped(member):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        archive.writestr(member, "1 2\n")
    return content.getvalue()


def packed(content, times):
    return packed(gzip.compress(content), times - 1) if times else content


MATRIX = "%%MatrixMarket matrix coordinate real general\n"
CONTACTS = "".join(f"{20 * (1 + i // 2)} {i % 4} {(i + 1) % 4}\n" for i in range(8))
ENTITY = '<graphml><graph>\n<node id="&a;"/></graph></graphml>'
BAD_FILES = {
    "empty": ("", 1, "the file is empty"),
    "only a header": ("source,target\n", 1, "no nodes or links"),
    "one id": ("1 2\n\n3\n4 5\n", 3, "a link needs two ids"),
    "one id first": ("3\n1 2\n2 3\n", 1, "a link needs two ids"),
    "one id and a remark": ("a b\nc # d\n", 2, "a link needs two ids"),
    "an empty cell": ("u,v,w\n1,2,1\n,3,1\n", 3, "a link needs two ids"),
    "another delimiter": ("1,2\n2;3\n3;4\n", 1, "a link needs two ids"),
    "a missing id": ("1,2\n2,NA\n", 2, 'an id is missing ("NA")'),
    "a rounded id": ("1,2\n2,1.23457E+17\n", 2, "has lost digits"),
    "an open quote": ('a,b\n"b,c\nc,d\n', 2, "a quote is never closed"),
    "a space in a label": ("a b\nb c\nNew York a\n", 3, "put quotes round a label"),
    "spaces in most labels": ("La Paz Oslo\nLe Mans Bonn\nSan Jose Bonn\nLima Rome\n", 4, "quotes"),
    "binary": (b"1 2\n2 3\n\x00\x01\x02", 3, "binary data"),
    "half a character": ("1 2\n2 3\n".encode("utf-16")[:-1], 2, "UTF-16 text is damaged"),
    "a wrong checksum": (gzip.compress(b"1 2\n")[:-8] + bytes(8), 1, "gzip data is damaged"),
    "a workbook": (zipped("xl/workbook.xml"), 1, "export the sheet as CSV"),
    "an old workbook": (b"\xd0\xcf\x11\xe0" + bytes(99), 1, "export the sheet as CSV"),
    "a cut zip": (zipped("edges.csv")[:40], 1, "zip data is damaged or truncated"),
    "a cut bzip2": (bz2.compress(b"1 2\n")[:-5], 1, "bzip2 data is damaged or truncated"),
    "a cut xz": (lzma.compress(b"1 2\n")[:-5], 1, "xz data is damaged or truncated"),
    "JSON without links": ('{"nodes": [1, 2]}', 1, 'no "links" or "edges"'),
    "JSON without a target": ('{"links": [\n{"source": 1}]}', 2, 'needs a "source" and a "target"'),
    "cut JSON": ('{"nodes": [1, 2],\n"links": [[1, 2]', 2, "truncated"),
    "bad JSON": ('{"nodes": [1 2]}', 1, "the JSON is malformed"),
    "deep JSON": ("[" * 300, 1, "limit of 256"),
    "a matrix in JSON": ("[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", 1, "node-link form"),
    "two rows in JSON": ("[[0, 0, 1, 2], [1, 2, 2, 3]]", 1, "node-link form"),
    "a cut matrix": (",a,b,c,d\na,0,1,0,0\nb,1,0,1,0\nc,0,1,0,1\n", 4, "seems truncated"),
    "a cut plain matrix": ("0 1 1 0 0\n1 0 1 0 0\n1 1 0 1 0\n0 0 1 0 1\n", 4, "seems truncated"),
    "a short row": (",a,b,c\na,0,1,0\nb,1,0\nc,0,1,0\n", 3, "2 cells where the matrix has 3"),
    "a label twice": (",a,b,b\na,0,1,0\nb,1,0,1\nb,0,1,0\n", 4, 'have the label "b"'),
    "a bad cell": (",a,b,c,d\na,0,1,0,0\nb,1,0,#REF!,0\nc,0,1,0,1\nd,0,0,1,0\n", 3, "#REF!"),
    "a formula's error": ("1,2\n#DIV/0!,3\n", 2, "an id is missing"),
    "a cut array": ("%%MatrixMarket matrix array real general\n2 2\n0\n1\n", 4, "truncated"),
    "cut DIMACS": ("p edge 4 3\ne 1 2\n", 2, "1 of the 3 links"),
    "DIMACS out of range": ("p edge 4 1\ne 1 5\n", 2, "not a number from 1 to 4"),
    "cut DL": ("dl n=3\ndata:\n0 1 0\n1 0\n", 4, "truncated"),
    "DL in blocks": ("dl n=3 format=blockmatrix\ndata:\nrows 1 to 2\n", 2, "is not supported"),
    "cut GEXF": ('<gexf><graph><nodes><node id="a"/>', 1, "before </gexf>"),
    "Pajek from 0 and from 1": ("*Vertices 3\n*Edges\n0 1\n1 3\n", 4, "not a number from 1 to 3"),
    "a web page": ("<!DOCTYPE html>\n<html lang=en>", 1, "download the raw file"),
    "an adjacency list": ("a;b;c;d\nb;a;c\nc;a;b\nd;a\n", 1, "--graph-format adjlist"),
    "Gephi's nodes": ("Id,Label,class\n1,Ann,0\n2,Bob,1\n", 1, "a table of nodes"),
    "Netzschleuder's nodes": ("# index, name\n0,Ann\n1,Bob\n", 1, "a table of nodes"),
    "the time first": (CONTACTS, 1, "such as --columns 2,3"),
    "a type first": ("e 1 2\ne 2 3\n", 1, "such as --columns 2,3"),
    "a type between": ("1,binds,2\n2,binds,3\n", 1, "such as --columns 1,3"),
    "a sign between": ("5 1 6\n6 -1 7\n", 1, "such as --columns 1,3"),
    "an index or a weight": ("u v\n2 5 7\n4 7 9\n7 9 5\n", 1, "such as --columns 2,3"),
    "Matrix Market cut": (MATRIX + "3 3 2\n1 2 1\n", 3, "1 of the 2 entries"),
    "Matrix Market cut in a line": (MATRIX + "30 30 2\n1 2 1\n21 2", 4, "truncated"),
    "Matrix Market from 0": (MATRIX + "3 3 1\n0 1 1\n", 3, "not a number from 1 to 3"),
    "Pajek cut": ("*Vertices 3\n1 a\n", 2, "truncated"),
    "Pajek out of range": ("*Vertices 3\n*Edges\n1 4\n", 3, "not a number from 1 to 3"),
    "GML without a target": ("graph [\nedge [ source 1 ]\n]", 2, "the edge has no target"),
    "an entity": ('<!DOCTYPE g [<!ENTITY a "b">]>' + ENTITY, 1, "entities are not expanded"),
    "an entity in a DTD": ('<!DOCTYPE g SYSTEM "g.dtd">' + ENTITY, 2, "entities are not expanded"),
    "a newer version": ("# kperc edge list version 2\n1 2\n", 1, "upgrade"),
    "too many nodes": ("*Vertices 2147483649\n", 1, "limit of 2147483648"),
    "too many links": (MATRIX + "9 9 2147483648\n", 2, "limit of 2147483647"),
    "deep GML": ("graph [" + " a [" * 300, 1, "limit of 256"),
    "deep XML": ("<graphml>" + "<a>" * 300, 1, "limit of 256"),
    "a long label": ("a b\nb " + "c" * 70000, 2, "limit of 64 KiB"),
    "a long quotation": ('a,b\nb,"' + "c\n" * 2000, 2, "limit of 1000 lines"),
    "a long line": (gzip.compress(b"a" * 2**20) * 70, 1, "limit of 64 MiB"),
    "many columns": ("a,b\nb,c\nc,d" + ",1" * 2**20, 3, "limit of 1048576 columns"),
    "many layers": (packed(b"1 2\n", 5), 1, "limit of 4 times"),
}


@pytest.mark.parametrize("case", BAD_FILES)
def test_a_bad_network_is_refused(kperc, case):
    content, line, cause = BAD_FILES[case]
    message = kperc.error("info --graph", save(kperc, "bad", content), status=1)
    assert message.startswith(f"kperc: bad, line {line}: ")
    assert cause in message


@pytest.mark.parametrize("name", ["blogs.gml", "airlines.graphml", "repository.mtx", "metis.graph"])
def test_a_file_that_is_cut_off_is_refused(kperc, fixtures, name):
    whole = (fixtures / "networks" / name).read_bytes()
    for tenths in range(3, 10):
        save(kperc, name, whole[: len(whole) * tenths // 10])
        assert f"{name}, line " in kperc.error("info --graph", name, status=1)


def limit_memory():
    resource.setrlimit(resource.RLIMIT_AS, (2**30, 2**30))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("huge.mtx", MATRIX + "9 9 2000000000\n"),
        ("huge.net", "*Vertices 2000000000\n"),
        ("huge.graph", "2000000000 1\n2\n1\n"),
    ],
)
def test_a_header_that_promises_too_much_is_refused(kperc, name, text):
    save(kperc, name, text)
    assert "of memory" in kperc.error("info --graph", name, status=1, preexec_fn=limit_memory)


def test_memory_does_not_follow_the_largest_id(kperc):
    save(kperc, "sparse.txt", "1 2147483647\n1 2000000000\n")
    assert kperc.rows("info --graph sparse.txt", preexec_fn=limit_memory)[0]["nodes"] == "3"


@pytest.mark.parametrize(
    ("options", "status", "cause"),
    [
        ("--graph absent.txt", 1, "cannot read absent.txt: No such file"),
        ("--graph .", 1, "it is a directory"),
        ("--graph pair.csv --columns 1,3", 2, 'its columns are 1 "source", 2 "target"'),
        ("--graph pair.csv --columns 1", 2, "takes two numbers or header names"),
        ("--graph pair.csv --columns 1,source", 2, "one column twice"),
        ("--graph pair.csv --member a.txt", 2, "applies to a zip or tar archive"),
        ("--graph pair.csv --skip-lines 0", 2, "counts from 1"),
        ("--model er -c 2 --member a.txt", 2, "--member does not apply"),
        ("--model er -c 2 --explain", 2, "needs --graph"),
        ("--graph pair.csv --nodes 1", 2, "fewer than the 2 nodes"),
        ("--graph pair.csv --graph-format gdf", 2, "choose one of auto, edgelist"),
        ("--graph pair.csv --graph-format pajek", 1, "line 1: expected *Vertices"),
    ],
)
def test_a_bad_option_is_explained(kperc, options, status, cause):
    save(kperc, "pair.csv", "source,target\n1,2\n")
    assert cause in kperc.error(f"info {options}", status=status)


@pytest.mark.parametrize("command", ["generate", "simulate -K 2", "core -K 2"])
def test_a_bad_file_leaves_the_old_output(kperc, tmp_path, command):
    save(kperc, "out.csv", "old\n")
    kperc.error(f"{command} -o out.csv --graph", save(kperc, "bad", "1 2\n3\n"), status=1)
    assert (tmp_path / "out.csv").read_text() == "old\n"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["bad", "out.csv"]
