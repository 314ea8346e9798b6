"""Help, values, bad usage and completion."""

import re
import shlex
import subprocess
from pathlib import Path

import pytest

COMMANDS = [
    "simulate",
    "theory",
    "compare",
    "phase",
    "gain",
    "optimize",
    "dismantle",
    "core",
    "info",
    "generate",
    "merge",
    "bench",
    "reproduce",
]
SMALL = "simulate --model er -c 4 -N 100 -R 32"
THEORY = "theory --model er -c 10"


def options_in(text):
    return set(re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", text))


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_examples_and_the_manual_has_every_option(kperc, command):
    assert f"\n  {command} " in kperc("--help").stdout
    text = kperc(command, "--help").stdout
    assert kperc("help", command).stdout == text
    assert max(len(line) for line in text.splitlines()) <= 84
    reference, examples = text.split("Examples:")
    assert f"kperc {command}" in examples
    assert options_in(examples) - {"--shard", "--model", "-c", "-K", "-p"} <= options_in(reference)
    manual = (Path(__file__).parents[2] / "docs" / "cli.md").read_text()
    assert options_in(reference) <= options_in(manual)


def test_no_arguments_is_bad_usage(kperc):
    assert "Usage: kperc COMMAND" in kperc.error()


def test_version_names_what_was_built(kperc):
    pattern = (
        r"kperc \d+\.\d+\.\d+\nbackends: .*cpu .*reference\nGPU architectures: .+\nMPI: (yes|no)\n"
    )
    assert re.fullmatch(pattern, kperc("--version").stdout)


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.25", [0.25]),
        ("0.5,0,1e-1", [0.5, 0, 0.1]),
        ("0:1:0.01", [step / 100 for step in range(101)]),
        ("0.1:0.7:0.2", [0.1, 0.3, 0.5, 0.7]),
        ("0:1:0.3", [0, 0.3, 0.6, 0.9]),
        ("1:0:-0.5", [1, 0.5, 0]),
        ("0.5:0.5:1", [0.5]),
        ("0:0.2:0.1, .9", [0, 0.1, 0.2, 0.9]),
    ],
)
def test_ranges_give_the_values_that_typing_them_would(kperc, text, values):
    assert [float(row["p"]) for row in kperc.rows(THEORY + " -K 3 -p", text)] == values


def test_whole_numbers(kperc):
    assert [row["K"] for row in kperc.rows(THEORY, "-K", "2:4,1e1")] == ["2", "3", "4", "10"]
    assert kperc.rows("info --model er -c 1 -N 1.5e3")[0]["nodes"] == "1500"


@pytest.mark.parametrize("spelling", ["-K3 -p0.5", "-K=3 -p=0.5", "--K 3 --p=0.5"])
def test_other_spellings(kperc, spelling):
    assert kperc(f"{THEORY} {spelling}").stdout == kperc(f"{THEORY} -K 3 -p 0.5").stdout


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("simulat", "did you mean 'simulate'?"),
        ("help thoery", "did you mean 'theory'?"),
        ("--model er", "the command comes first"),
        (f"{SMALL} -K 3 --realisations 5", "did you mean '--realizations'?"),
        (f"{SMALL} -k 3", "did you mean '-K'?"),
        (f"{SMALL} -K 3 -plot a.svg", "did you mean '--plot'?"),
        (f"{SMALL} -K 3 --frobnicate", "unknown option --frobnicate\n"),
        (f"{SMALL} -K 3 --alpha 1", "only of 'gain'"),
        (f"{SMALL} -K 3 net.edges", "unexpected argument 'net.edges'"),
        (SMALL, "-K"),
        (f"{SMALL} -K", "-K needs a value"),
        (f"{SMALL} -K -p 1", "-K needs a value"),
        (f"{SMALL} -K 3 -K 4", "-K is given twice"),
        (f"{SMALL} -K 2.5", "not a whole number"),
        (f"{SMALL} -K 1e30", "too large"),
        (f"{SMALL} -K -1", "negative"),
        (f"{SMALL} -K 3 -p 1.5", "1.5"),
        (f"{SMALL} -K 3 -p -0.1", "-p -0.1"),
        (f"{SMALL} -K 3 -p nan", "not a number"),
        (f"{SMALL} -K 3 -p 0.5x", "not a number"),
        (f"{SMALL} -K 3 -p 0.5,", "a number is missing"),
        (f"{SMALL} -K 3 -p 0:1", "FIRST:LAST:STEP"),
        (f"{SMALL} -K 3 -p 1:0:0.1", "the range is empty"),
        (f"{SMALL} -K 3 -p 0:1:0", "endless"),
        (f"{SMALL} -K 3 -p 0:1:1e-300", "too many values"),
        (f"{SMALL} -K 3 -p 0:1:1e-4 -q 0:1:1e-4", "1000000"),
        (f"{SMALL} -K 3 --max-memory 4X", "a number and a unit"),
        (f"{SMALL} -K 3 --format jsno", "did you mean 'json'?"),
        (f"{SMALL} -K 3 -o a.png", "--plot"),
        (f"{SMALL} -K 3 --plot a.jpg", ".svg, .png or .pdf"),
        ("simulate --model er -c 200 -N 100 -K 3", "100"),
        ("merge", "checkpoint"),
    ],
)
def test_bad_usage_names_its_cause(kperc, arguments, cause):
    assert cause in kperc.error(arguments)


def test_bad_files_are_failures(kperc, tmp_path):
    assert "absent.edges" in kperc.error("simulate --graph absent.edges -K 2", status=1)
    (tmp_path / "bad.edges").write_text("1 2\n2 3\n4\n5 6\n")
    assert re.search(r"bad.edges\D+3\b", kperc.error("info --graph bad.edges", status=1))


def test_a_job_too_big_for_memory_is_refused(kperc):
    assert "too big" in kperc.error("simulate --model er -c 1000 -N 2e9 -K 3")
    limited = "simulate --model er -c 10 -N 1e5 -K 3 --max-memory 1M"
    assert "--max-memory" in kperc.error(limited, status=1)


def test_an_option_without_effect_is_noted(kperc):
    assert "--backend has no effect" in kperc(THEORY, "-K", 3, "--backend", "cpu").stderr


@pytest.mark.parametrize(
    ("line", "offers"),
    [
        ("kperc sim", ["simulate"]),
        ("kperc gain --al", ["--alpha"]),
        ("kperc theory --al", []),
        ("kperc simulate --model s", ["sf", "static", "square"]),
        ("kperc reproduce --figure gain-l", ["gain-linear"]),
        ("kperc info --graph my", ["my net.edges"]),
        ("kperc info --graph = my", ["my net.edges"]),
    ],
)
def test_completion(kperc, tmp_path, line, offers):
    (tmp_path / "my net.edges").touch()
    script = kperc("completion").stdout + (
        f"COMP_WORDS=({shlex.join(line.split())}); COMP_CWORD={len(line.split()) - 1}\n"
        '_kperc; for word in "${COMPREPLY[@]}"; do echo "$word"; done'
    )
    printed = subprocess.check_output(["bash", "-c", script], cwd=tmp_path, text=True)
    assert printed.splitlines() == offers
