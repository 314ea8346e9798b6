"""No option is ignored in silence: each changes something, is refused, or is named in a note."""

import re
import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

ER = "--model er -c 5 -N 60"
FILE = "--graph ../ring.edges"
POINT = "-K 2 -p 0.7 -q 0.1"
# A command that is not here gets the first of them.
RUNS = {
    "simulate": [f"{ER} {POINT} -R 8", f"{FILE} {POINT} -R 8 --backend cpu"],
    "theory": [f"{ER} {POINT}", f"{FILE} {POINT}", f"{FILE} {POINT} --method message-passing"],
    "phase": [f"{ER} -K 3 -q 0.01"],
    "scaling": [f"{ER} -K 2 -q 0.1 -R 4"],
    "robustness": [f"{ER} -K 2 -q 0.1 -R 4"],
    "gain": [f"{ER} -K 3 -p 0.7 -w 0.3 -q 0,0.1,0.5", f"{ER} -K 3 -p 0.7 -w 0.3 -R 8 --simulate"],
    "optimize": [f"{ER} -K 3 -p 0.7 --budget 2 -R 8"],
    "dismantle": [f"{ER} -K 3 --effort 0.01"],
    "core": [f"{ER} {POINT}", f"{FILE} -K 4 -p 0.7 -q 0.1"],
    "info": [ER, FILE],
    "generate": [ER, FILE],
    "merge": ["../whole.ckpt"],
    "bench": [f"{ER} -K 3 -p 0.8 -R 8 --second --repeats 1 --backend cpu --kernel counter"],
    "reproduce": ["-o out --quick --figure fixed-points"],
}
# Computing changes no result, so these get values that a command which uses them must remark on.
VALUES = {"--threads": ["100000"], "--max-memory": ["1K"], "--kernel": ["scan"], "--device": ["0"]}
# A time limit is used up, and a small share asks no more than K does.
VALUES |= {"--time-limit": ["0.01"], "--share": ["0.9"]}
NUMBERS = ["3", "0.3", "1e-9", "7", "0.5,1"]
# Output is tested elsewhere, and --title stands for all options of style.
SKIPPED = {"--output", "--format", "--plot", "--quiet"}
SKIPPED |= {"--plot-size", "--legend", "--labels", "--panel", "--log"}
TIMED = re.compile(r"\d+\.\d+(e-\d+)?|\de-\d+")


def options_in(text, command):
    """Each option's spellings, and values to try."""
    # One function serves every command's network, so 'info' stands for all but in these options.
    if command != "info":
        text = re.sub(r"(?s)\nNetwork:.*?\n\n", "\n  --rewire\n  --rho X\n", text)
    pattern = r"^  (?:(-\w), )?(--?[\w-]+)(?: (\S+))?"
    for letter, name, form in re.findall(pattern, text.split("Examples:")[0], re.MULTILINE):
        if "|" in form:
            values = form.replace("FILE", "../nodes.txt").split("|")
        else:
            values = {"": [""], "FILE": ["../nodes.txt", "new"]}.get(form, NUMBERS)
        if name in {"--samples", "--checkpoint", "--avalanches"}:
            values = ["new"]
        yield {letter, name}, name, VALUES.get(name, values)


def silent_options(kperc, command, run):
    folder = kperc.folder / f"{command}-{abs(hash(run))}"

    def outcome(more):
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir()
        result = kperc(f"{command} {run} {more}", status=None, cwd=folder)
        files = {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}
        stdout = TIMED.sub("", result.stdout) if command == "bench" else result.stdout
        return result.returncode, stdout, result.stderr, files

    def is_silent(name, values):
        accepted = False
        for value in values:
            found = outcome(f"{name} {value}")
            if found[0] != 2 and found != plain:
                return False
            accepted |= found[0] != 2
            if re.search("does not apply|each choose", found[2]):
                break
        return accepted

    plain = outcome("")
    assert plain[0] == 0, (command, plain[2])
    return [
        f"{command} {run} {name}"
        for spellings, name, values in options_in(kperc(command, "--help").stdout, command)
        if not spellings & {*SKIPPED, *run.split()} and is_silent(name, values)
    ]


def test_every_option_of_every_command(kperc, tmp_path):
    links = [(node, (node * step + 1) % 40) for node in range(40) for step in (1, 3, 6)]
    (tmp_path / "ring.edges").write_text("".join(f"{u} {v}\n" for u, v in links))
    (tmp_path / "nodes.txt").write_text("1\n2\n")
    kperc(f"simulate {ER} {POINT} -R 8 --checkpoint whole.ckpt")
    commands = re.findall(r"^  (\w+)  +\w", kperc("--help").stdout, re.MULTILINE)
    assert set(commands) >= set(RUNS)
    runs = [(name, run) for name in commands for run in RUNS.get(name, RUNS["simulate"][:1])]
    with ThreadPoolExecutor(2) as pool:
        found = pool.map(lambda pair: silent_options(kperc, *pair), runs)
    assert [line for lines in found for line in lines] == []


@pytest.mark.parametrize(
    ("command", "idle"),
    [
        (f"gain {ER} -K 3 -p 0.7", "-R 8,--backend cpu,--sampling exact,--verify 1"),
        (f"simulate {ER} {POINT} -R 8 --backend cpu", "--device 0,--legend none"),
        (f"core {ER} {POINT}", "--max-memory 1G"),
    ],
)
def test_only_the_idle_options_are_named(kperc, command, idle):
    plain = kperc(command)
    result = kperc(f"{command} {idle.replace(',', ' ')}")
    assert result.stdout == plain.stdout
    assert "no effect" not in plain.stderr
    named = re.findall(r"(\S+) has no effect", result.stderr.replace("--realizations", "-R"))
    assert named == [option.split()[0] for option in idle.split(",")]
