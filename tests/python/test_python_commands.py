"""The Python functions against the program, which KPERC names."""

import ast
import io
import logging
import os
import pickle
import re
import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import kperc

ER = {"model": "er", "c": 10, "nodes": 500, "K": 3}
CALLS = [
    ("simulate", {**ER, "p": [0.3, 0.5], "q": 0.1, "realizations": 64, "seed": 3}),
    ("simulate", {**ER, "p": 0.5, "q": 0.1, "R": 1, "scheme": ["random", "degree"]}),
    ("theory", {"model": "er", "c": 10, "K": [2, 3], "p": "0:1:0.25", "q": 0.1}),
    ("compare", {**ER, "p": 0.5, "q": [0, 0.1], "R": 64, "second": True}),
    ("phase", {"model": "er", "along": "c", "K": 3, "q": 0.08}),
    ("phase", {"model": "er", "along": "c", "K": 3, "critical": True}),
    ("gain", {"model": "er", "c": 10, "K": 3, "p": 0.3, "alpha": 1, "w": 0.5, "q_max": 0.8}),
    ("scaling", {**ER, "nodes": [100, 200], "instances": 20}),
    ("robustness", {**ER, "attack": ["random", "degree"], "R": 8}),
    ("risk", {**ER, "p": 0.5, "R": 40}),
    ("core", {**ER, "p": 0.5, "realization": 3}),
    ("info", {"model": "honeycomb", "L": [3, 4], "open": True}),
]


def program(command, options, *more):
    words = [os.environ["KPERC"], command, *more]
    for name, value in options.items():
        words.append(("--" if len(name) > 1 else "-") + name.replace("_", "-"))
        if value is not True:
            words.append(",".join(map(str, value)) if isinstance(value, list) else str(value))
    return subprocess.run(words, capture_output=True, text=True, check=False)


@pytest.mark.parametrize(("command", "options"), CALLS)
def test_columns_are_the_programs(command, options):
    result = getattr(kperc, command)(**options)
    expected = pd.read_csv(io.StringIO(program(command, options).stdout))
    assert len(expected) > 0
    assert all(isinstance(column, np.ndarray) for column in result.values())
    pd.testing.assert_frame_equal(
        pd.DataFrame(result), expected, check_dtype=False, rtol=1e-9, atol=0
    )


def test_optimize_chooses_the_programs_nodes():
    options = {"model": "er", "c": 5, "nodes": 200, "K": 3, "p": 0.7, "budget": 4, "R": 64}
    expected = [int(label) for label in program("optimize", options).stdout.split()]
    assert len(expected) == 4
    assert kperc.optimize(**options)["node"].tolist() == expected


def test_counts_are_integers_and_a_missing_value_is_nan():
    result = kperc.simulate(**ER, realizations=1)
    assert result["K"].dtype == np.int64
    assert result["ng"].dtype == np.float64
    assert np.isnan(result["ng_se"][0])
    assert result["ng"].flags.writeable


def test_a_result_without_rows_keeps_its_columns():
    frame = pd.DataFrame(kperc.phase(model="er", along="p", c=0.5, K=3, q=0))
    assert frame.empty
    assert "kind" in frame.columns


@pytest.mark.parametrize(
    "p",
    [
        (0.1, 0.5),
        "0.1,0.5",
        "0.1:0.5:0.4",
        np.array([0.1, 0.5]),
        np.array([0.1, 0.5], dtype=np.float32),
        pd.Series([0.1, 0.5]),
        [np.float64(0.1), np.array(0.5)],
    ],
)
def test_a_list_may_be_given_in_any_form(p):
    result = kperc.theory(model="er", c=10, K=range(3, 4), p=p, q=None)
    assert result["p"].tolist() == [0.1, 0.5]


def test_values_keep_every_digit():
    assert kperc.theory(model="er", c=10, K=3, p=1 / 3)["p"][0] == 1 / 3


def test_whole_reals_and_numpy_switches_are_accepted():
    result = kperc.simulate(model="er", c=4, N=1e3, K=2.0, R=np.int32(2), second=np.True_)
    assert result["nodes"][0] == 1000
    assert "ng2" in result
    assert "ng2" not in kperc.simulate(**ER, R=2, second=False)


def test_a_random_seed_is_reported_and_repeats_the_run():
    first = kperc.simulate(**ER, p=0.5, R=32, seed="random")
    again = kperc.simulate(**ER, p=0.5, R=32, seed=first.metadata["seed"])
    assert first["ng"] == again["ng"]


def test_a_result_survives_pickling():
    result = kperc.simulate(**ER, R=2)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy["ng"], copy.metadata) == (result["ng"], result.metadata)


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({**ER, "p": 1.5}, kperc.UsageError, "p must be in [0, 1], but is 1.5"),
        ({**ER, "p": "1:0:0.1"}, kperc.UsageError, 'p="1:0:0.1": the range is empty'),
        (
            {**ER, "realisations": 5},
            kperc.UsageError,
            "keyword realisations; did you mean 'realizations'",
        ),
        ({**ER, "alpha": 1}, kperc.UsageError, "alpha is not a keyword of 'simulate'"),
        ({**ER, "target_se": 0}, kperc.UsageError, "target_se must be a positive"),
        ({"model": "er", "K": 3}, kperc.UsageError, 'model="er" needs c'),
        ({"K": 3}, kperc.UsageError, 'as in model="er" c=10'),
        ({**ER, "reinforced": ["nobody"]}, kperc.Error, "reinforced"),
        ({"degrees": {-1: 4}, "K": 3}, kperc.Error, "degrees"),
        ({"graph": "absent.edges", "K": 3}, kperc.Error, "absent.edges"),
    ],
)
def test_errors_name_keywords_and_no_flag_or_temporary_file(options, error, message):
    with pytest.raises(error) as caught:
        kperc.simulate(**options)
    assert type(caught.value) is error
    assert isinstance(caught.value, ValueError if error is kperc.UsageError else RuntimeError)
    assert message in str(caught.value)
    assert not re.search(r"(^|[ '])--?[A-Za-z]|/kperc-", str(caught.value))


def test_a_file_name_need_not_be_utf8():
    with pytest.raises(kperc.Error, match="absent"):
        kperc.simulate(b"absent\xff.edges", K=3)


def test_notes_go_to_the_log_and_nothing_is_printed(caplog, capfd):
    with caplog.at_level(logging.INFO, "kperc"):
        kperc.simulate(**ER, R=2, quiet=True)
        assert not caplog.records
        kperc.simulate(**ER, R=2)
    assert "backend" in caplog.text
    assert capfd.readouterr() == ("", "")


def test_the_version_is_the_programs():
    assert program("--version", {}).stdout.split()[:2] == ["kperc", kperc.__version__]


@pytest.mark.parametrize(
    "command", [name for name in kperc.__all__ if name.isalpha() and name.islower()]
)
def test_the_stubs_name_the_programs_options(command):
    stubs = ast.parse(Path(kperc.__file__).with_name("_keywords.pyi").read_text())
    keywords = {"TypedDict": set()}
    for group in (node for node in stubs.body if isinstance(node, ast.ClassDef)):
        own = {member.target.id for member in group.body}
        keywords[group.name] = own.union(*(keywords[base.id] for base in group.bases))
    lines = re.findall(r"^ {2,6}(-[\w-]+(?:, -[\w-]+)?)", program(command, {}, "-h").stdout, re.M)
    options = {name.lstrip("-").replace("-", "_") for line in lines for name in line.split(", ")}
    of_the_program = {"graph", "output", "o", "format", "plot", "help", "h"}
    assert keywords[command.title()] == options - of_the_program
