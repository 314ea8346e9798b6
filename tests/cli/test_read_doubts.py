"""Files with two readings: each is read right, or refused with an option that reads it right."""

import csv
import random
import re
import shlex

import pytest
from reading import network, read_network, save


def suggested(kperc, name):
    """The options of each reading that the refusal names, the likeliest first."""
    message = kperc.error("info --graph", name, status=1)
    return [shlex.split(words) for words in re.findall(r"(?:as|or) (--.*?) for ", message)]


def table(rows):
    return "".join(" ".join(map(str, row)) + "\n" for row in rows)


def test_every_sample_gives_its_size(kperc, fixtures):
    with open(fixtures / "inputs/expected.tsv") as expected:
        samples = list(csv.DictReader(expected, delimiter="\t"))
    assert len(samples) == 42
    for sample in samples:
        path = fixtures / "inputs" / sample["file"]
        refused = sample["must"] == "either" and kperc("info --graph", path, status=None).returncode
        (row,) = kperc.rows("info --graph", path, *(suggested(kperc, path)[0] if refused else []))
        assert (row["nodes"], row["edges"]) == (sample["nodes"], sample["edges"]), sample["file"]


# The text, the network by the first option that is offered, and that by the last.
DOUBTS = {
    "names of two words": (
        "Ann Lee Bob Ray\nBob Ray Ann Fox\n",
        network([("Ann Lee", "Bob Ray"), ("Bob Ray", "Ann Fox")]),
        network("Ann-Lee Bob-Ray"),
    ),
    "a star of such names": (
        "Ann Lee Bob Ray\nAnn Lee Cy Fox\n",
        network([("Ann Lee", "Bob Ray"), ("Ann Lee", "Cy Fox")]),
        network("Ann-Lee"),
    ),
    "a date first": (
        "2020-01-05,a,x\n2020-01-06,b,y\n",
        network("a-x b-y"),
        network([("2020-01-05", "a"), ("2020-01-06", "b")]),
    ),
    "attributes first": (
        "1,road,a,b\n1,rail,b,c\n2,road,c,d\n",
        network("a-b b-c c-d"),
        network("1-road 1-rail 2-road"),
    ),
    "two kinds of id": ("Plant;Pollinator\n1;2\n2;1\n", network("L1-R2 L2-R1"), network("1-2")),
    "unknown kinds of id": ("shop_id,van_id\n1,1\n1,2\n", network("L1-R1 L1-R2"), network("1-2")),
    "NA among names": (
        "ash elm\noak NA\nyew NA\n",
        network("ash-elm", ["oak", "yew"]),
        network("ash-elm oak-NA yew-NA"),
    ),
    "several marks": ("1,2\n3,#N/A\nnan,4\n", network("1-2", [3, 4]), network("1-2 3-#N/A nan-4")),
    "a company or totals": (
        "Shell,BP\nTotal,Eni\n",
        network("Shell-BP"),
        network("Shell-BP Total-Eni"),
    ),
    "a note at the foot": (
        "1 2\n2 3\nSource: survey\n",
        network("1-2 2-3"),
        network("1-2 2-3 Source:-survey"),
    ),
    "counts or a link": (
        "4 3\n1 2\n1 3\n1 4\n",
        network("1-2 1-3 1-4"),
        network("4-3 1-2 1-3 1-4"),
    ),
    "counts that are a good link": (
        "5 4\n1 2\n1 3\n2 4\n3 5\n",
        network("1-2 1-3 2-4 3-5"),
        network("5-4 1-2 1-3 2-4 3-5"),
    ),
    "every pair": (
        "".join(f"{u} {v} {int(v == u + 1)}\n" for u in range(4) for v in range(4) if u != v),
        network("0-1 1-2 2-3"),
        network("0-1 0-2 0-3 1-2 1-3 2-3"),
    ),
    "another delimiter": ("from~to\na~b\nb~c\n", network("a-b b-c")),
    "two short rows": (
        "0 1 2 3 0\n1 2 3 0 2\n",
        network("0-1 1-2 2-3 3-0 0-2"),
        network("0-1 1-2"),
    ),
    "four links in order": ("0 1 2 3\n1 2 3 0\n", network("0-1 1-2 2-3 3-0"), network("0-1 1-2")),
    "two links both ways": ("1 0 3 1\n0 1 1 3\n", network("0-1 1-3"), network("0-1")),
    "a regular adjacency list": (
        "1 2 4\n2 1 3\n3 2 4\n4 1 3\n",
        network("1-2 2-3 3-4 4-1"),
        network("1-2 2-3 4-1"),
    ),
    "one label on both sides": (
        ",a,x,y\na,0,1,0\nb,1,0,0\nc,0,0,1\nd,0,1,1\n",
        network("a-x a-b c-y d-x d-y"),
        network("La-Rx Lb-Ra Lc-Ry Ld-Rx Ld-Ry"),
    ),
}


@pytest.mark.parametrize("kind", DOUBTS)
def test_each_option_gives_the_reading_that_it_is_offered_for(kperc, kind):
    text, *expected = DOUBTS[kind]
    options = suggested(kperc, save(kperc, "network", text))
    assert [read_network(kperc, "network", *words)[0] for words in options] == expected


CLEAR = {
    "counts above weights": ("5 2\n1 2 0.5\n2 3 0.5\n", network("1-2 2-3", [4, 5])),
    "counts with isolated nodes": ("5 6\n" + "0 1\n1 2\n2 0\n" * 2, network("0-1 1-2 2-0", [3, 4])),
    "counts above a sorted tree": (
        "6 5\n0 1\n0 2\n1 3\n2 4\n2 5\n",
        network("0-1 0-2 1-3 2-4 2-5"),
    ),
    "counts beyond every id": (
        "4 6\n1 2\n3 1\n1 4\n2 3\n4 2\n3 4\n",
        network("1-2 1-3 1-4 2-3 2-4 3-4"),
    ),
    "a first column that counts in any order": (
        "3 1 2\n1 2 3\n5 4 1\n2 5 4\n4 3 5\n",
        network("3-1 1-2 5-4 2-5 4-3"),
    ),
    "a spell before the ends": ("start,end,from,to\n1,4,7,8\n2,2,8,9\n", network("7-8 8-9")),
    "onset and terminus": ("onset,terminus,tail,head\n1,4,7,8\n2,2,8,9\n", network("7-8 8-9")),
    "nominations among attributes": (
        "id,age,friend1,friend2,friend3\n1,12,2,3,0\n2,13,3,NA,NA\n3,12,1,4,2\n5,14,0,0,0\n",
        network("1-2 1-3 2-3 3-4", [5]),
    ),
    "lists with spaces": ("node\tfriends\n1\t2 3 4\n2\t1 3\n4\t1\n", network("1-2 1-3 1-4 2-3")),
    "lists with semicolons": ("a,b;c;d\nb,a;c\nd,a\n", network("a-b a-c a-d b-c")),
    "full stops": ("1 2.\n2 3.\n3 1.\n", network("1-2 2-3 3-1")),
    "counts on two lines": ("4\n3\n0 1\n1 2\n1 3\n", network("0-1 1-2 1-3")),
    "counts above names": ("4 3\na b\nb c\nb d\n", network("a-b b-c b-d")),
    "counts in words": ("nodes 3\nedges 2\n1 2\n2 3\n", network("1-2 2-3")),
    "a falling path": ("4 3\n3 2\n2 1\n1 0\n", network("4-3 3-2 2-1 1-0")),
    "totals in a gap": ("u,v,w\na,b,1\nb,c,2\nGrand Total,,3\n,,\n", network("a-b b-c")),
    "totals without a label": ("u,v,w\na,b,1\nb,c,2\n,,3\n", network("a-b b-c")),
    "a count of rows": ("from|to\na|b\nb|c\n(2 rows)\n", network("a-b b-c")),
    "a company": ("Total,BP\nBP,Eni\nTotal,Eni\n", network("Total-BP BP-Eni Total-Eni")),
    "Namibia": ('"from","to"\n"NA","Angola"\n"Chad",NA\n', network("NA-Angola", ["Chad"])),
    "a named layer": ("layer,a,b\n1,1,2\n2,2,3\n", network("1-2 2-3")),
    "friends": ("user_id,friend_id\n1,1\n1,2\n2,3\n", network("1-2 2-3")),
    "named rows": ("source,a,b\ntarget,b,c\n", network("a-b b-c")),
    "lists in brackets": ('id,links\n1,"[2, 3]"\n2,[1]\n4,[]\n', network("1-2 1-3", [4])),
    "lists with bars": ("a\tb|c\nb\tc|d\ne\n", network("a-b a-c b-c b-d", ["e"])),
    "surnames": (
        '"Doe, J","Li, X"\n"Li, X","Doe, A"\n',
        network([("Doe, J", "Li, X"), ("Li, X", "Doe, A")]),
    ),
    "a weighted star": ("1 2 3\n1 3 4\n1 4 2\n1 5 3\n", network("1-2 1-3 1-4 1-5")),
    "two timed links": ("1 2 1 100\n2 3 1 200\n", network("1-2 2-3")),
    "two links with small times": ("2,1,1,0\n3,2,2,1\n", network("2-1 3-2")),
    "two links with small weights": ("1,2,0,0\n2,3,2,1\n", network("1-2 2-3")),
    "two links that start five apart": ("0 2 1 1\n5 7 2 2\n", network("0-2 5-7")),
    "two links with equal weights and times": ("0,1,1,1\n1,2,2,2\n", network("0-1 1-2")),
    "a link that happens to count": ("4 3\n7 8\n8 2\n4 7\n", network("4-3 7-8 8-2 4-7")),
    "counts below every id": ("3 3\n11 12\n12 13\n11 13\n", network("11-12 12-13 11-13")),
    "sorted links with small weights": (
        "0 2 3\n0 3 4\n0 4 3\n1 2 3\n1 3 1\n1 4 1\n2 3 2\n2 4 2\n3 4 1\n",
        network("0-2 0-3 0-4 1-2 1-3 1-4 2-3 2-4 3-4"),
    ),
    "a square of timed links": ("1 2 1 5\n2 3 1 6\n3 4 2 7\n4 1 1 8\n", network("1-2 2-3 3-4 4-1")),
}


@pytest.mark.parametrize("kind", CLEAR)
def test_clear_evidence_needs_no_option(kperc, kind):
    text, expected = CLEAR[kind]
    assert read_network(kperc, save(kperc, "network", text))[0] == expected


@pytest.mark.parametrize("piped", [False, True])
def test_a_refusal_shows_what_each_reading_gives(kperc, piped):
    text = "4 3\n1 2\n1 3\n1 4\n"
    source = "-" if piped else save(kperc, "links", text)
    message = kperc.error("info --graph", source, status=1, input=text)
    assert 'gives 4 nodes and 3 links, first "1 -- 2", or --graph-format edgelist' in message
    assert 'gives 4 nodes and 4 links, first "4 -- 3"' in message


def test_a_reading_that_fails_is_not_offered(kperc):
    save(kperc, "lists", "a;b;c;d\nb;a;c\nc;a;b\nd;a\n")
    assert suggested(kperc, "lists") == [["--graph-format", "adjlist"]]


def random_links(draw, nodes, count):
    return [draw.sample(range(1, nodes + 1), 2) for _ in range(count)]


@pytest.mark.parametrize("nodes", [12, 40, 300])
def test_what_follows_the_ends_raises_no_doubt(kperc, nodes):
    draw = random.Random(nodes)
    star = [[1, leaf] for leaf in range(2, nodes)]
    tree = [[draw.randrange(1, child), child] for child in range(2, nodes)]
    for links in (
        sorted(random_links(draw, nodes, 2 * nodes)),
        star,
        [link[::-1] for link in star],
        tree,
    ):
        for most in (1, 5, nodes):
            rows = [[*link, draw.randint(1, most), 10**9 + row] for row, link in enumerate(links)]
            assert read_network(kperc, save(kperc, "links", table(rows)))[0] == network(links)


@pytest.mark.parametrize("nodes", [12, 40, 300])
def test_what_precedes_the_ends_is_noticed(kperc, nodes):
    draw = random.Random(nodes)
    links = random_links(draw, nodes, 4 * nodes)
    rows = range(len(links))
    for first in (
        [20 * (row // 3) for row in rows],
        [1 + row // 2 for row in rows],
        [1 + row * 3 // len(links) for row in rows],
        [row / 8 + 0.01 for row in rows],
        draw.sample(rows, len(links)),
    ):
        save(
            kperc, "links", table([value, *link] for value, link in zip(first, links, strict=True))
        )
        assert suggested(kperc, "links") == [["--columns", "2,3"], ["--columns", "1,2"]]


def test_the_whole_file_is_the_evidence(kperc):
    draw = random.Random(1)
    # The first rows of each look like those of the other.
    hub = [[1, leaf, draw.randint(2, 3000)] for leaf in range(2, 3000)]
    layers = [[2, *link] for link in random_links(draw, 3000, 30000)]
    save(kperc, "layers", table([[1, v, w] for _, v, w in hub if v != w] + layers))
    assert suggested(kperc, "layers")[0] == ["--columns", "2,3"]

    start = [[1 + row // 1000, *link] for row, link in enumerate(random_links(draw, 3000, 3000))]
    rows = start + [[*link, draw.randint(1, 3000)] for link in random_links(draw, 3000, 30000)]
    assert read_network(kperc, save(kperc, "hubs", table(rows)))[0] == network(
        row[:2] for row in rows
    )
