"""Node lists and degree histograms as people save them, and labels that kperc itself wrote."""

import csv
import gzip
import io
import json
from collections import Counter

import pytest
from reading import read_network, save

NUMBERED = "".join(f"{node} {node + 1}\n" for node in range(20))
NAMED = "source,target\nNew York,New\nYork,Zürich\nZürich,#tag\n"


def listed(kperc, graph, content):
    save(kperc, "graph", graph)
    rows = kperc.rows("core -K 1 --graph graph --reinforced", save(kperc, "list", content))
    return {row["node"] for row in rows if row["reinforced"] == "1"}


@pytest.mark.parametrize(
    "content",
    [
        "5\n7\n12",
        "# hubs\n 5 \r\r7 # second\r12\r5\r",
        "5, 7, 12\n",
        "5.0\n7.000000e+00\n12.0\n",
        "5,0\n7,0\n12,0\n",
        "My list;;\n;;\nNODE;Score\n5;0,5\n;;\n7;1,5\n12;2\n",
        "sep=;\ndegree;id\n2;5\n2;7\n2;12\n",
        "rank,hub\n1,5\n2,7\n3,12\n",
        ",0\n0,5\n1,7\n2,12\n",
        '"","x"\n"1",5\n"2",7\n"3",12\n',
        '"x"\n"4" 5\n"2" 7\n"9" 12\n',
        "Hubs\r\n5\r\n7\r\n12\r\n".encode("utf-16"),
        "[5, 7, 12]",
        "node,score\n5,1\n7,1\n12,1\nTotal,3\n",
        '{"nodes": [{"id": 5}, {"id": "7"}, {"id": 12}]}',
        "selected,node\nTRUE,5\nFALSE,6\nTRUE,7\nTRUE,12\n",
        "node,selected\n4,NA\n5,1\n6,0\n7,1\n12,1\nTotal,3\n",
        gzip.compress(b"5\t2\n7\t2\n12\t2\n", mtime=0),
    ],
)
def test_a_list_of_numbers_is_read_however_it_was_saved(kperc, content):
    assert listed(kperc, NUMBERED, content) == {"5", "7", "12"}


@pytest.mark.parametrize(
    "content",
    [
        "New York\n# comment\nZürich\n#tag\n".encode("latin-1"),
        '\ufeffCity\n"New York"\nZürich\n"#tag"\n',
        "0,New York\n1,Zürich\n2,#tag\n",
        "name\tscore\nNew York\t0,5\nZürich\t1\n#tag\t2\n",
    ],
)
def test_a_list_of_names_is_read_however_it_was_saved(kperc, content):
    assert listed(kperc, NAMED, content) == {"New York", "Zürich", "#tag"}


def test_a_list_may_give_a_named_node_by_its_id(kperc):
    assert listed(kperc, '*Vertices 3\n1 "c"\n2 "b"\n3 "a"\n*Edges\n1 2\n', "1\nb\n") == {"c", "b"}


@pytest.mark.parametrize(
    ("graph", "text", "cause"),
    [
        (NUMBERED, "5\n\n99\n", 'line 3: unknown label "99"'),
        (NUMBERED, "five\n7\n", 'line 1: unknown label "five"'),
        (NUMBERED, "0,5\n1,7\n2,12\n", "line 1: the columns are ambiguous"),
        (NUMBERED, "5 7 9\n11 13 15\n", "line 1: the columns are ambiguous"),
        (NUMBERED, "5 7 9\n11 13\n", "line 1: the row has more labels than others"),
        (NUMBERED, "".join(f"{n} {n % 2}\n" for n in range(21)), "line 1: the list is ambiguous"),
        (NUMBERED, "node,selected\n4,0\n5,1\n6,yse\n", "line 4: expected 0 or 1"),
        (NUMBERED, "node,selected\n" + "".join(f"{n},S\n" for n in range(21)), "line 1: the table"),
        (NAMED, "York\nNew Jersey\n", 'line 2: unknown label "New Jersey"'),
        (NAMED, "York,Zürich\nNew,New York\n", "line 1: the columns are ambiguous"),
    ],
)
def test_a_bad_list_is_refused(kperc, graph, text, cause):
    save(kperc, "graph", graph)
    command = "core -K 1 --graph graph --failed"
    assert f"list, {cause}" in kperc.error(command, save(kperc, "list", text), status=1)


def test_a_table_of_scores_is_ranked_by_its_rows_or_by_a_column(kperc):
    save(kperc, "graph", NUMBERED)
    save(kperc, "scores", "node,name,Page Rank\n3,c,0.2\n9,i,0.7\n4,d,0.1\n")

    def first(ranking):
        result = kperc(f"core -K 1 --graph graph -q 0.05 --scheme ranked:{ranking}")
        rows = csv.DictReader(io.StringIO(result.stdout))
        return [row["node"] for row in rows if row["reinforced"] == "1"], result.stderr

    nodes, notes = first("scores")
    assert nodes == ["3"]
    assert "ranked:scores:3 takes its highest first" in notes
    assert [first(f"scores:{by}")[0] for by in ("3", "pagerank", "-3")] == [["9"], ["9"], ["4"]]
    save(kperc, "sorted", "node,score\n9,0.7\n3,0.2\n4,0.1\n")
    assert "order of the rows" not in first("sorted")[1]
    message = kperc.error("core -K 1 --graph graph -q 0.05 --scheme ranked:scores:k", status=1)
    assert 'no column "k" to rank by' in message


AWKWARD = ["=1+1", "@cmd", "-x", "+1", "-7", "'=a", 'a "b"', "c,d", "#e", " f ", "g\nh", "id", "水"]


@pytest.fixture
def awkward(kperc):
    text = io.StringIO()
    rows = [("source", "target"), *zip(AWKWARD, AWKWARD[1:] + AWKWARD[:1], strict=True)]
    csv.writer(text, quoting=csv.QUOTE_ALL).writerows(rows)
    return "--graph " + save(kperc, "awkward.csv", text.getvalue())


def test_labels_from_core_are_text_and_read_back(kperc, tmp_path, awkward):
    rows = json.loads(kperc(f"core {awkward} -K 2 --format json").stdout)["rows"]
    assert [row["node"] for row in rows] == sorted(AWKWARD)
    cells = [row["node"] for row in kperc.rows(f"core {awkward} -K 2")]
    assert [cell for cell in cells if cell[0] in "=+-@"] == ["-7"]
    save(kperc, "all", "node\n" + "".join('"' + c.replace('"', '""') + '"\n' for c in cells))
    kperc(f"core {awkward} -K 2 --reinforced all -o all.csv")
    again = kperc.rows(f"core {awkward} -K 2 --reinforced all.csv")
    assert [row["reinforced"] for row in again] == ["1"] * len(AWKWARD)


def test_labels_from_optimize_read_back(kperc, awkward):
    point = f"{awkward} -K 3 --threads 1"
    choose = f"optimize {point} -p 0.5 -R 32 --budget {len(AWKWARD) - 1}"
    chosen = {row["node"] for row in json.loads(kperc(f"{choose} --format json").stdout)["rows"]}
    for name in ("chosen.txt", "chosen.csv", "chosen.json"):
        kperc(f"{choose} -o {name}")
        result = kperc(f"core {awkward} -K 3 --reinforced {name} --format json")
        rows = json.loads(result.stdout)["rows"]
        assert {row["node"] for row in rows if row["reinforced"]} == chosen
    assert len(chosen) == len(AWKWARD) - 1


@pytest.mark.parametrize("form", ["csv", "table", "json"])
def test_the_table_of_core_gives_its_marked_nodes(kperc, form):
    point = "--graph " + save(kperc, "graph", NAMED) + " -K 1"
    lists = f"--reinforced {save(kperc, 'a', 'New York')} --failed {save(kperc, 'b', 'York')}"
    kperc(f"core {point} {lists} --format {form} -o marks")
    again = kperc.rows(f"core {point} --reinforced marks --failed marks")
    assert again == kperc.rows(f"core {point} {lists}")
    message = kperc.error(f"core {point} --scheme ranked:marks -q 0.5", status=1)
    assert "a row for every node" in message


BUDGETS = [("New", 1), ("York", 2), ("New York", 2), ("#tag", 0.5)]


@pytest.mark.parametrize(
    "text",
    [
        "node,budget,ng,ng_se\n" + "".join(f'"{n}",{b},0.5,\n' for n, b in BUDGETS),
        "node        budget  ng   ng_se\n"
        + "".join(f"{n.replace('#tag', 'Zürich'):12}{b:6}  0.5      -\n" for n, b in BUDGETS),
        json.dumps({"columns": ["node"], "rows": [{"node": n, "budget": b} for n, b in BUDGETS]}),
    ],
)
def test_a_table_of_budgets_gives_the_largest_in_its_order(kperc, text):
    assert listed(kperc, NAMED, text) == {"York", "New York"}
    rows = kperc.rows("core -K 1 --graph graph --scheme ranked:list -q 0.2")
    assert [row["node"] for row in rows if row["reinforced"] == "1"] == ["York"]


def degrees_from(kperc, content):
    kperc("generate -N 40 -o drawn.edges --degrees", save(kperc, "degrees", content))
    drawn = read_network(kperc, "drawn.edges")[0]
    return Counter(Counter(node for link in drawn.links for node in link).values())


@pytest.mark.parametrize(
    "content",
    [
        "1 10\n2 20\n5 10",
        "0 0\r1 10\r2 20\r3 0\r5 10\r",
        "# count degree\n20 2\n10 1\n10 5\n",
        "k;n\n1;1\u00a0000\n2;2 000\n5;1 000\nTotal;4 000\n",
        "k,P(k)\n1,0.25\n2,0.5\n5,2.5e-1\n",
        "sep=;\nGrad;Häufigkeit\n1;0,25\n2;0,5\n;\n5;0,25\n".encode("latin-1"),
        "1,0 0,25\n2,0 0,5\n5,0 0,25\n",
        '1,"0,25"\n2,"0,5"\n5,"0,25"\n',
        "Degree\tShare\r\n1\t25%\r\n2\t50%\r\n5\t25%\r\n".encode("utf-16"),
        "2020 data\n\nk cumulative count\n1 10 10\n2 30 20\n5 40 10\n",
        "Number of nodes,DEGREE\n10,1.0\n20,2.0\n10,5.0\n",
        ",degree,count\n0,2,20\n1,1,10\n2,5,10\n",
        ",0\n1,10\n2,20\n5,10\n",
        '"","Var1","Freq"\n"1","1",10\n"2","2",20\n"3","5",10\n',
        '"deg" "Freq"\n"1" "1" 10\n"2" "2" 20\n"4" "5" 10\n',
    ],
)
def test_a_histogram_is_read_however_it_was_saved(kperc, content):
    assert degrees_from(kperc, content) == {1: 10, 2: 20, 5: 10}
    assert "as a histogram" in kperc("info --degrees degrees").stderr


SEQUENCE = [2, 1, 5, 2] * 10


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("", "{1}\n"),
        ("", "{1} "),
        ("Degree\n", "{1}.0\n"),
        ("", "{0} {1}\n"),
        ("", "gene{0},{1}\n"),
        ("node,degree\n", "{0},{1}\n"),
        ("Id;Label;Degree;Betweenness\n", "{0};n{0};{1};0,5\n"),
        (",0\n", "{0},{1}\n"),
        ('"","x"\n', '"{0}",{1}\n'),
        ('"degree"\n', '"n{0}" {1}\n'),
    ],
)
def test_a_degree_sequence_is_read_as_one(kperc, head, row):
    text = head + "".join(row.format(node, degree) for node, degree in enumerate(SEQUENCE))
    assert degrees_from(kperc, text) == {1: 10, 2: 20, 5: 10}
    assert "as a degree sequence: 40 nodes" in kperc("info --degrees degrees").stderr


@pytest.mark.parametrize(
    "counts",
    [[0, 1, 11, 6, 6, 3, 2, 0, 0, 1, 1, 0, 1, 0, 0, 0, 1, 1], [0, 3, 4, 2, 2, 1], [0, 2, 2]],
)
def test_the_histogram_of_a_small_network_is_no_sequence(kperc, counts):
    text = "".join(f"{degree} {count}\n" for degree, count in enumerate(counts))
    note = kperc("info --degrees", save(kperc, "degrees", text)).stderr
    assert "as a histogram" in note
    assert f"add up to {sum(counts)}" in note


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "line 1: the file is empty"),
        ("1 10\n2\n", "line 2: the row needs a degree and a count"),
        ("1 10\n2.5 20\n", 'line 2: the degree "2.5" is not a whole number'),
        ("<5,10\n5,20\n", 'line 1: the degree "<5" is not a whole number'),
        ("1 10\n2 -1\n", 'line 2: the count "-1"'),
        ("1 10\n1 20\n", "line 2: degree 1 has a second row"),
        ("1\t1,200\n2\t300\n", 'line 1: the count "1,200" may have a decimal mark or a thousands'),
        ("1\t1.200\n2\t300\n", 'line 1: the count "1.200" may have a decimal mark or a thousands'),
        ("1,0,25\n2,0,75\n", "line 1: the columns are ambiguous"),
        ("0,2,20\n1,1,10\n2,5,10\n", "line 1: the columns are ambiguous"),
        ("     10 1\n     20 2\n", "line 1: the columns are ambiguous"),
        ("1 2 5\n10 20 10\n", "line 1: the columns are ambiguous"),
        ("low,high,count\n1,2,10\n3,4,20\n", "line 2: the columns are ambiguous"),
        ("k,ccdf\n1,1\n2,0.5\n", "line 1: the counts are cumulative"),
        ("k,n\n#REF!,10\n2,20\n", 'line 2: the degree "#REF!"'),
        ("one,10\n2,20\n3,5\n", 'line 1: the degree "one" is not a whole number'),
        ("three\n2\n1\n", 'line 1: the degree "three" is not a whole number'),
        ("0 2\n1 1\n2 3\n3 1\n4 2\n5 1\n", "line 1: the columns are ambiguous; choose a reading"),
        ("0\n10\n20\n0\n0\n10\n", "line 1: the numbers are ambiguous"),
    ],
)
def test_a_bad_histogram_is_refused(kperc, text, cause):
    assert f"bad, {cause}" in kperc.error("info --degrees", save(kperc, "bad", text), status=1)
