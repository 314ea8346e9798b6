"""Networks as people and programs save them. Each test checks every label and link."""

import codecs
import gzip
import random

import pytest
from reading import network, read_network, save

NUMBERS = network("1-2 2-3 1-3 3-10")
NAMES = network("ann-bob bob-cy ann-cy cy-dee")
CITIES = network([("São Paulo", "New York"), ("New York", "York"), ("York", "Zürich, CH")])
CITY_TABLE = 'source,target\nSão Paulo,New York\nNew York,York\nYork,"Zürich, CH"\n'

# Each is a head and a row; {0} and {1} are the ends, {2} counts from 0 and {3} from 1.
TABLES = {
    "spaces": ("", "{0} {1}\n"),
    "padding": ("\n\n", "  {0} \t  {1}  \n\n"),
    "bare CR": ("", "{0}\t{1}\r"),
    "CR CR LF": ("", "{0},{1}\r\r\n"),
    "bars": ("", "{0}|{1}\n"),
    "padded commas": ("", "{0} , {1} \n"),
    "empty cells": (",,\n", "{0},{1},\n,,\n"),
    "an empty first column": (";From;To\n", ";{0};{1}\n"),
    "quotes": ("", '"{0}","{1}"\n'),
    "single quotes": ("", "'{0}' '{1}'\n"),
    "decimal commas": ("", "{0};{1};0,{3}\n"),
    "spaces and decimal commas": ("", "{0} {1} 0,{3}\n"),
    "remarks": ("% about\n", "{0} {1} # link {2}, of many\n"),
    "attribute dictionaries": ("", "{0} {1} {{'weight': 1, 'note': 'a b'}}\n"),
    "a declared delimiter": ("sep=;\nSOURCE;TARGET\n", "{0};{1}\n"),
    "a title": ("Table S1. Links, by year;;\n;;\nGene A;Gene B;Score\n", "{0};{1};{3}\n"),
    "groups above the header": ("Details,,Values\n#node1,node2,score\n", "{0},{1},0.{3}\n"),
    "ends in later columns": ("weight,To,year,From\n", "0.5,{1},2020,{0}\n"),
    "unknown names": ("Amont,Aval,Poids\n", "{0},{1},0.5\n"),
    "a cell of two lines": ("source,target,note\n", '{0},{1},"one\ntwo,three"\n'),
    "Gephi": ("Source,Target,Type,Id,Label,timeset,Weight\n", "{0},{1},Undirected,{2},,,1\n"),
    "Neo4j": (":START_ID,:END_ID,:TYPE\n", "{0},{1},KNOWS\n"),
    "STRING download": ("protein1 protein2 combined_score\n", "{0} {1} 49{2}\n"),
    "BioGRID tab 3": (
        "#BioGRID Interaction ID\tEntrez Gene Interactor A\tEntrez Gene Interactor B\t"
        "BioGRID ID Interactor A\tBioGRID ID Interactor B\tAuthor\n",
        "10{2}\t-\t64{2}\t{0}\t{1}\tDoe J (1997)\n",
    ),
    "BioGRID tab 1": (
        "Brief Description of the Columns:\n\nA.) INTERACTOR_A   Unique ID for Partner A\n\n"
        "INTERACTOR_A\tINTERACTOR_B\tOFFICIAL_SYMBOL_A\tOFFICIAL_SYMBOL_B\n",
        "{0}\t{1}\tS{0}\tS{1}\n",
    ),
    "MITAB": (
        "#ID(s) interactor A\tID(s) interactor B\tAlt. ID(s) interactor A\t"
        "Alt. ID(s) interactor B\n",
        "{0}\t{1}\tdb:a|db:b\t-\n",
    ),
    "Netzschleuder": ("# source, target, weight\n", "{0},{1},2\n"),
    "pandas": (",source,target\n", "{2},{0},{1}\n"),
    "pandas, saved twice": (",Unnamed: 0,u,v\n", "{2},{2},{0},{1}\n"),
    "pandas, unnamed columns": (",0,1,kind\n", "{2},{0},{1},kin\n"),
    "pandas, unnamed ends": ("0,1,weight\n", "{0},{1},3\n"),
    "R write.csv": ('"","V1","V2"\n', '"{3}","{0}","{1}"\n'),
    "R write.table": ('"from" "to"\n', '"{3}" "{0}" "{1}"\n'),
    "R write.table, filtered": ('"p" "q"\n', '"{3}7" "{0}" "{1}"\n'),
    "SIF": ("", "{0}\tinteracts with\t{1}\n"),
    "arrows": ("", "{0} -> {1}\n"),
}


@pytest.mark.parametrize("kind", TABLES)
def test_a_table_is_read_however_it_was_saved(kperc, kind):
    head, row = TABLES[kind]
    for expected in (NUMBERS, NAMES):
        links = enumerate(sorted(map(sorted, expected.links)))
        text = head + "".join(row.format(u, v, index, index + 1) for index, (u, v) in links)
        assert read_network(kperc, save(kperc, "links", text))[0] == expected, text


@pytest.mark.parametrize(
    "content",
    [
        CITY_TABLE.encode("utf-8-sig"),
        CITY_TABLE.encode("utf-16"),
        CITY_TABLE.encode("utf-16-le"),
        codecs.BOM_UTF16_BE + CITY_TABLE.encode("utf-16-be"),
        CITY_TABLE.encode("utf-32"),
        CITY_TABLE.encode("latin-1"),
        CITY_TABLE.encode()[:-1],
        CITY_TABLE.encode() + b"\x1a",
        gzip.compress(CITY_TABLE.encode("utf-16")),
        gzip.compress(CITY_TABLE.encode()[:30]) + gzip.compress(CITY_TABLE.encode()[30:]),
    ],
    ids=lambda content: "",
)
def test_encodings_give_the_same_labels(kperc, content):
    assert read_network(kperc, save(kperc, "cities.csv", content))[0] == CITIES


def test_standard_input_may_be_compressed(kperc, tmp_path):
    kperc("generate -o cities.zst --graph", save(kperc, "cities.csv", CITY_TABLE))
    packed = (tmp_path / "cities.zst").read_bytes()
    assert packed.startswith(b"\x28\xb5\x2f\xfd")
    assert kperc.rows("info --graph -", input=packed) == kperc.rows("info --graph cities.csv")
    assert b"truncated" in kperc.error("info --graph -", input=packed[:-3], status=1)


MATRIX = "%%MatrixMarket matrix coordinate real general\n"
PATH = network("1-2 2-3", ["4"])
CASES = {
    "ids as floats": ("1.0,2.0\n2,3.000000e+00\n1e+05,3\n", network("1-2 2-3 100000-3")),
    "leading zeros": ("007 7\n7 07\n", network("007-7 7-07")),
    "extreme ids": (
        f"{-(2**63)} {2**63 - 1}\n{2**64 + 1} {2**64}\n",
        network([(-(2**63), 2**63 - 1), (2**64, 2**64 + 1)]),
    ),
    "hashtags": ("#a,#b\nc#,#a\n#b,d\n", network("#a-#b c#-#a #b-d")),
    "tuples": ("(0, 0) (0, 1) {}\n", network([("(0, 0)", "(0, 1)")])),
    "commas in quotes": (
        '"Doe, J" "Li, X" 2\n"Li, X" "Wu, Y" 4\n',
        network([("Doe, J", "Li, X"), ("Li, X", "Wu, Y")]),
    ),
    "nodes named like a header": ("a,b\nb,c\n", network("a-b b-c")),
    "a header named like nodes": ("a,b,weight\nb,c,1\nc,a,2\n", network("b-c c-a")),
    "words above accessions": (
        "Amont,Aval\n" + "".join(f"P{i},P{i + 1}\n" for i in range(10)),
        network((f"P{i}", f"P{i + 1}") for i in range(10)),
    ),
    "a first link among integers": ("x;y;4\nx;3;4\ny;2;5\n2;3;4\n", network("x-y x-3 y-2 2-3")),
    "an index without a header": ("0,a,b\n4,b,c\n", network("a-b b-c")),
    "an unnamed weight": ("source target\n1 5 0.5\n2 5 0.1\n3 7 0.2\n", network("1-5 2-5 3-7")),
    "joined files": ("u,v\n1,2\nu,v\n2,3\n", network("1-2 2-3")),
    "a title above ids": ("Links of 2020\n1 2\n2 3\n", network("1-2 2-3")),
    "weights on some rows": ("1 2\n2 3 5\n3 4 5 1082008561\n", network("1-2 2-3 3-4")),
    "three weighted links": ("0 1 2\n1 2 3\n2 0 1\n", network("0-1 1-2 2-0")),
    "a stored zero": (MATRIX + "4 4 2\n1 2 0\n3 2 -1.5\n", PATH),
    "a rectangular matrix": (
        MATRIX + "2 3 2\n1 1 1\n2 1 1\n",
        network("L1-R1 L2-R1", ["R2", "R3"]),
    ),
    "METIS link weights": ("4 2 1\n2 9\n1 9 3 8\n2 8\n\n", PATH),
    "METIS sizes and weights": ("% c\n4 2 110 2\n1 5 6 2\n1 5 6 1 3\n1 5 6 2\n1 5 6\n", PATH),
    "METIS ring": ("4 4\n2 4\n1 3\n2 4\n1 3\n", network("1-2 2-3 3-4 4-1")),
    "Pajek lists": ("*Network n\n*Vertices 4\n*Edgeslist\n2 1 3\n", PATH),
    "Pajek matrix": ("*Vertices 4\n*Matrix\n0 1 0 0\n0 0 2 0\n0 0 0 0\n0 0 0 0\n", PATH),
    "Pajek project": (
        "*Vertices 4\n*Arcs\n1 2\n2 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        PATH,
    ),
    "Pajek references": ('*Vertices 2\n1 "a&#34;"\n2 b\n*Edges\n1 2\n', network('a"-b')),
    "SIF rows": ("1 pp 2\n2 pd 1 3\n4\n", PATH),
    "GML names that repeat": (
        'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] edge [ source 1 target 2 ] ]',
        network("1-2"),
    ),
    "GraphML with groups": (
        '<!DOCTYPE graphml SYSTEM "graphml.dtd"><graphml><graph><node id="a&amp;"><graph>'
        '<node id="b"/></graph></node><edge source="b" target="c"/></graph></graphml>',
        network("b-c", ["a&"]),
    ),
}


@pytest.mark.parametrize("case", CASES)
def test_content_alone_tells_how_to_read(kperc, case):
    text, expected = CASES[case]
    assert read_network(kperc, save(kperc, "network", text))[0] == expected


@pytest.mark.parametrize(
    ("text", "options", "expected"),
    [
        ("1;2\n2;1;3\n4\n", "--graph-format adjlist", PATH),
        ("1: 2\n2: 1 3\n4:\n", "--graph-format adjlist", PATH),
        ("0 1 1\n1 0 1\n1 1 0\n", "--graph-format edgelist", network("0-1")),
        ("1 1\n1 2\n", "--graph-format bipartite", network("L1-R1 L1-R2")),
        ("20 1 2\n40 2 3\n", "--columns 2,3 --nodes 4", PATH),
        ("Amont,Aval\na,b\n", "--columns aval,amont", network("a-b")),
        ("a b#c#1\nc#d#2\n", "--delimiter #", network([("a b", "c"), ("c", "d")])),
        ("1::2::5\n2::3::4\n4::4::1\n", "--delimiter ::", PATH),
        ("1§2\n2§3\n4§4\n", "--delimiter §", PATH),
        ("1\x012\n2\x013\n4\x014\n", "--delimiter \x01", PATH),
        ("1,a 2,b\n", "--delimiter space", network("1,a-2,b")),
        ("1 2\n2 3\n4 0\n", "--missing 0", PATH),
        ("a b\n", "--nodes 3", network("a-b", ["isolated_1"])),
    ],
)
def test_options_override_what_is_detected(kperc, text, options, expected):
    assert read_network(kperc, save(kperc, "network", text), *options.split())[0] == expected


@pytest.mark.parametrize(
    ("text", "remark"),
    [
        ("1 2\n2 1\n3 3\n", "3 nodes, 1 link; ignored any direction and weights, merged 1 dup"),
        ("# Nodes: 5 Edges: 1\n1 2\n", "says 5 nodes but the file has 2 (--nodes 5 adds"),
        ("% sym\n% 9 2 2\n1 2\n", "says 9 links but the file has 1"),
        (MATRIX + "3 3 1\n1 2 1\n2 3 1\n", "says 1 entries but the file has 2"),
        ("*Vertices 2\n*Edges 3\n1 2\n", "says 3 links but the file has 1"),
        ("6 5\n0 1\n1 2\n2 3\n3 4\n4 5\n", "took line 1 for counts"),
        ("5 4\n1 2\n2 3\n3 4\n4 5\n", "every reading of line 1 that holds gives this network"),
        ("3 2\n2 1\n1 0\n", "line 1 was read as a link but may count the nodes"),
        ("Amont,Aval\nann,bob\nbob,cy\n", "if it is a header, start it with #"),
        ("ZA,BW\nBW,NA\nNA,AO\n", '"NA" was read as a node, but may mark a missing id'),
        ("1 2\n2 3\nTotal 2\n", "skipped line 3 as totals"),
        ("1 2\nhub 2\n2 3\n", 'integers but in 1 row, such as "hub" on line 2'),
        ("Bonn Rome\nrome Oslo\n", '"Rome" and "rome" were read as two nodes'),
        ("1 2\n#2 3\n", "took 1 row such as line 2 for comments"),
    ],
)
def test_one_line_says_what_was_changed_or_is_doubtful(kperc, text, remark):
    (note,) = kperc("info --graph", save(kperc, "network", text)).stderr.splitlines()
    assert remark in note


def test_line_order_changes_no_result(kperc, fixtures):
    lines = (fixtures / "networks/cytoscape.sif").read_text().splitlines(keepends=True)
    results = set()
    for seed in range(3):
        random.Random(seed).shuffle(lines)
        command = "simulate --graph - -K 3 -p 0.7 -q 0.1 -R 64 --threads 1"
        results.add(kperc(command, input="".join(lines)).stdout)
    assert len(results) == 1


def test_explain_shows_how_a_file_was_read(kperc):
    text = "Roads of 2020\nkm,to,from\n7,b,a\n# closed\n2,c,b\nTotal,,\n"
    rows = kperc.rows("info --explain --graph", save(kperc, "roads.csv", text))
    assert [(row["item"], row["detail"]) for row in rows[:10]] == [
        ("nodes", "3"),
        ("edges", "2"),
        ("format", "CSV"),
        ("columns", "columns 'from' and 'to'"),
        ("link", "a -- b"),
        ("link", "b -- c"),
        ("skipped", "title: line 1"),
        ("skipped", "header: line 2"),
        ("skipped", "comment: line 4"),
        ("skipped", "totals or footer: line 6"),
    ]
    assert any("accepted" in row["detail"] and "columns 3 and 2" in row["detail"] for row in rows)


def test_a_name_keeps_its_bytes_unless_it_has_two_spellings(kperc):
    text = "Rho\u0302ne Sa\u00f4ne\nSao\u0302ne Doubs\n"
    expected = network("Rho\u0302ne-Sa\u00f4ne Sa\u00f4ne-Doubs")
    assert read_network(kperc, save(kperc, "rivers", text))[0] == expected
    rows = kperc.rows("core -K 1 --graph rivers --failed", save(kperc, "list", "Rh\u00f4ne\n"))
    assert [row["node"] for row in rows if row["failed"] == "1"] == ["Rho\u0302ne"]
