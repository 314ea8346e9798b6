"""Formats, output files, the terminal and signals."""

import contextlib
import csv
import json
import os
import pty
import re
import resource
import shlex
import signal

import pytest

RUN = "simulate --model er -c 4 -N 300 -K 2 -p 0.7,0.9 -q 0.1 -R 33"
ENDLESS = "simulate --model er -c 4 -N 300 -K 2 -p 0.7 -R 1e11"


@pytest.fixture
def terminal():
    """A terminal's descriptor, and a function that reads it until a pattern appears."""
    screen, device = pty.openpty()

    def read_until(pattern):
        text = ""
        while not re.search(pattern, text):
            text += os.read(screen, 4096).decode()
        return text

    yield device, read_until
    os.close(screen)
    os.close(device)


@contextlib.contextmanager
def running(kperc, terminal, *arguments):
    """An endless simulation that has done some of its work."""
    device, read_until = terminal
    with kperc.start(ENDLESS, *arguments, stderr=device) as process:
        try:
            read_until(r"\r\[[#.]+\] +\d+% +[\d:]+ left")
            yield process
        finally:
            process.kill()


def test_csv_and_json_hold_the_same_numbers(kperc):
    rows = kperc.rows(RUN)
    assert ",".join(rows[0]) == "K,p,q,c,nodes,realizations,n,n_sd,n_se,ng,ng_sd,ng_se"
    assert len(rows[0]["ng_sd"].lstrip("0.")) >= 10
    numbers = [{column: float(text) for column, text in row.items()} for row in rows]
    assert json.loads(kperc(RUN, "--format", "json").stdout)["rows"] == numbers


def test_values_that_do_not_exist(kperc):
    single = RUN.replace("-R 33", "-R 1")
    assert kperc.rows(single)[0]["ng_se"] == ""
    assert json.loads(kperc(single, "--format", "json").stdout)["rows"][0]["ng_se"] is None
    gain = kperc("gain --model er -c 10 -K 3 -p 0.7 --alpha 1.5 --format json").stdout
    assert json.loads(gain)["rows"][0]["w_c"] == "inf"


def test_json_repeats_a_run_with_a_random_seed(kperc):
    result = kperc(RUN, "--seed", "random", "--format", "json", "--second", "--quiet")
    first = json.loads(result.stdout)
    assert result.stderr == f"seed {first['options']['seed']}\n"
    words = shlex.split(first["command_line"])
    assert json.loads(kperc(*words[1:], "--format", "json").stdout) == first
    other = json.loads(kperc(RUN, "--seed", "random", "--format", "json").stdout)
    assert other["options"]["seed"] != first["options"]["seed"]


def test_labels_stay_text(kperc):
    network = 'source,target\n007,"a,b"\n"a,b",=SUM(A1)\n12,007\n'
    document = json.loads(kperc("core --graph - -K 1 --format json", input=network).stdout)
    assert {row["node"] for row in document["rows"]} == {"007", "a,b", "=SUM(A1)", "12"}
    rows = kperc.rows("core --graph - -K 1", input=network)
    assert {row["node"] for row in rows} == {"007", "a,b", "'=SUM(A1)", "12"}


@pytest.mark.parametrize(
    ("name", "kind"), [("a.csv", "csv"), ("a.JSON", "json"), ("a.txt", "table"), ("a", "csv")]
)
def test_the_extension_chooses_the_format(kperc, tmp_path, name, kind):
    assert kperc(RUN, "-o", name).stdout == ""
    assert (tmp_path / name).read_text() == kperc(RUN, "--format", kind).stdout


def test_a_terminal_gets_a_table(kperc, terminal):
    device, read_until = terminal
    kperc(RUN, stdout=device)
    heading = "# K = 2, q = 0.1, c = 4, nodes = 300, realizations = 33"
    assert re.match(heading + r"\r\np +n +n_sd +ng +ng_sd\r\n", read_until("ng_sd\r\n"))


def test_notes_go_to_standard_error_without_a_progress_bar(kperc):
    notes = kperc(RUN).stderr
    assert "backend" in notes
    assert "%" not in notes
    assert kperc(RUN, "--quiet").stderr == ""


@pytest.mark.parametrize(
    ("option", "path"),
    [
        ("-o", "absent/a.csv"),
        ("-o", "."),
        ("--samples", "absent/a.csv"),
        ("--plot", "absent/a.svg"),
    ],
)
def test_an_unwritable_file_is_reported_before_the_work(kperc, option, path):
    message = kperc.error(ENDLESS, option, path, status=1, timeout=60)
    assert f"cannot write {path}" in message or "gnuplot" in message


def test_a_full_disk_is_a_failure(kperc):
    assert "No space left" in kperc.error(RUN, "-o", "/dev/full", status=1)
    with open("/dev/full", "w") as full:
        assert "No space left" in kperc(RUN, stdout=full, status=1).stderr


def test_a_failed_run_keeps_the_old_file(kperc, tmp_path):
    def limit_file_size():
        resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))

    old = tmp_path / "a.csv"
    old.write_text("old")
    kperc.error("simulate --graph absent -K 2 -o a.csv", status=1)
    assert "too large" in kperc.error(RUN, "-o", old, status=1, preexec_fn=limit_file_size)
    assert old.read_text() == "old"
    assert list(tmp_path.iterdir()) == [old]


def test_outputs_do_not_overwrite_inputs_or_each_other(kperc, tmp_path):
    network = tmp_path / "net.csv"
    network.write_text("1,2\n")
    (tmp_path / "link.csv").symlink_to(network)
    assert "would overwrite" in kperc.error("info --graph net.csv -o link.csv")
    assert network.read_text() == "1,2\n"
    assert "would both be written" in kperc.error(RUN, "-o", "a.csv", "--samples", "./a.csv")


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_prints_what_it_has(kperc, terminal, stop):
    with running(kperc, terminal) as process:
        process.send_signal(stop)
        (row,) = csv.DictReader(process.stdout)
        assert process.wait() == 130
    assert row["partial"] == "1"
    assert 0 < int(row["realizations"]) < 1e11
    assert 0.3 < float(row["ng"]) < 0.7


def test_partial_results_go_beside_an_existing_file(kperc, terminal, tmp_path):
    (tmp_path / "a.json").write_text("old")
    with running(kperc, terminal, "-o", "a.json") as process:
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    assert (tmp_path / "a.json").read_text() == "old"
    assert json.loads((tmp_path / "a.partial.json").read_text())["partial"] is True


@pytest.mark.parametrize(
    ("command", "side", "limit"),
    [
        (RUN, "--samples /dev/full", resource.RLIM_INFINITY),
        (RUN, "--samples all.csv", 100),
        ("scaling --model square -L 4 -K 0 -R 8", "--avalanches /dev/full", resource.RLIM_INFINITY),
    ],
)
def test_a_second_file_that_fails_does_not_cost_the_table(kperc, tmp_path, command, side, limit):
    result = kperc(
        f"{command} {side} --quiet",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert result.stdout == kperc(command).stdout
    assert side.split()[1] in result.stderr
    assert not list(tmp_path.iterdir())
