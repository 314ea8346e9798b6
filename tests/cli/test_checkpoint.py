import random
import re
import resource
import shlex
import shutil
import signal
import subprocess
import time

import pytest
from runs import (
    ENDLESS_JOB,
    LONG_JOB,
    SHORT_JOB,
    files_in,
    result_of,
    rows_of,
    wait_for_new_save,
)

TINY_JOB = "simulate --model er -N 40 -c 5 -K 3 -p 0.8 -q 0.1"


def without_partial_mark(output):
    header, *lines = output.splitlines()
    assert header.endswith(",partial")
    return "".join(line.rpartition(",")[0] + "\n" for line in [header, *lines])


def test_twenty_kills_lose_and_repeat_nothing(kperc, tmp_path):
    expected = result_of(kperc, LONG_JOB)
    job = f"{LONG_JOB} --checkpoint run.ckpt"
    checkpoint = tmp_path / "run.ckpt"
    moments = random.Random(1)
    states = set()
    for kill in range(20):
        with kperc.start(f"{job} --backend reference --samples result.csv") as process:
            # Every other one waits for a save, so that work is kept however slow the machine.
            if kill % 2:
                wait_for_new_save(checkpoint, process)
            time.sleep(moments.uniform(0, 0.06))
            process.kill()
        assert process.returncode == -signal.SIGKILL
        assert (tmp_path / "result.csv").read_bytes() == expected[1]
        states.add(checkpoint.read_bytes() if checkpoint.exists() else b"")
    assert len(states) >= 10
    (tmp_path / "result.csv").unlink()
    assert result_of(kperc, job) == expected


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_saves_all_that_was_done(kperc, tmp_path, stop):
    with kperc.start(f"{ENDLESS_JOB} --checkpoint run.ckpt --seed random") as process:
        wait_for_new_save(tmp_path / "run.ckpt", process)
        process.send_signal(stop)
        output, notes = process.communicate()
    assert process.returncode == 130
    assert "the same command resumes" in notes
    done = rows_of(output)[0]["realizations"]
    again = kperc(f"{SHORT_JOB} --checkpoint run.ckpt --seed random -R {done}")
    assert "already complete" in again.stderr
    assert again.stdout == without_partial_mark(output)


def test_an_interrupted_run_prints_true_counts_and_replaces_nothing(kperc, tmp_path):
    (tmp_path / "samples.csv").write_text("earlier")
    # The longer it waits the surer it is to have something; with nothing it prints nothing.
    for patience in [0.1, 1, 10]:
        with kperc.start(f"{ENDLESS_JOB} --samples samples.csv") as process:
            assert "backend reference" in process.stderr.readline()
            time.sleep(patience)
            process.send_signal(signal.SIGINT)
            output, notes = process.communicate()
        assert process.returncode == 130
        if output:
            break
    assert "partial" in notes
    assert (tmp_path / "samples.csv").read_text() == "earlier"
    whole = result_of(kperc, f"{SHORT_JOB} -R {rows_of(output)[0]['realizations']}")
    assert (without_partial_mark(output), (tmp_path / "samples.partial.csv").read_bytes()) == whole


@pytest.mark.parametrize("extra", ["", "--instances 3", "--target-se 0.004"])
def test_a_larger_r_extends_a_finished_run(kperc, extra):
    job = f"{SHORT_JOB} {extra}"
    for realizations in [33, 256, 900]:
        resumed = result_of(kperc, f"{job} -R {realizations} --checkpoint run.ckpt")
        assert resumed == result_of(kperc, f"{job} -R {realizations}")


@pytest.mark.parametrize("command", ["compare", "gain --simulate --alpha 1 -w 0.3 --curve"])
def test_other_commands_resume(kperc, command):
    job = f"{command} --model er -N 200 -c 6 -K 3 -p 0.6 -q 0,0.1,0.2"
    kperc(f"{job} -R 40 --checkpoint run.ckpt")
    resumed = kperc(f"{job} -R 100 --checkpoint run.ckpt")
    assert "resuming from run.ckpt" in resumed.stderr
    assert resumed.stdout == kperc(f"{job} -R 100").stdout


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("-R 64", "-R 64 --seed 2", "--seed 1, where this has --seed 2"),
        ("-K 2,3", "-K 2", "-K 2,3, where this has -K 2"),
        ("-p 0.55,0.7", "-p 0.7,0.55", "-p 0.55,0.7,"),
        ("-q 0.05", "-q 0.06", "-q 0.05,"),
        ("-c 6", "-c 7", "another graph (Erdos-Renyi;"),
        ("-N 300", "-N 301", "-N 300,"),
        ("er", "static --gamma 3", "another graph"),
        ("-R 64", "-R 64 --instances 2", "--instances 1,"),
        ("-R 64", "-R 64 --second", "no --second"),
        ("-R 64", "-R 64 --sampling exact", "--sampling bernoulli"),
        ("-R 64", "-R 64 --scheme degree", "--scheme random,"),
        ("-R 64", "-R 64 --target-se 0.1", "no --target-se"),
        ("-R 64", "-R 64 --shard 0/2", "no --shard"),
        ("-R 64", "-R 63", "has -R 64"),
        ("-R 64", "-R 64 --samples s.csv", "made without --samples"),
    ],
)
def test_a_different_job_is_refused(kperc, tmp_path, old, new, cause):
    job = f"{SHORT_JOB} -R 64 --checkpoint run.ckpt"
    kperc(job)
    before = files_in(tmp_path)
    message = kperc.error(job.replace(old, new), status=1)
    assert "run.ckpt" in message
    assert cause in message
    assert files_in(tmp_path) == before


def test_a_network_is_known_by_its_links(kperc, tmp_path):
    networks = {
        "a": "1 2\n2 3\n1 3\n3 4\n",
        "b": "4 3\n3 1\n2 3\n2 1\n",
        "c": "1 2\n2 3\n1 4\n3 4\n",
    }
    for name, links in networks.items():
        (tmp_path / name).write_text(links)
    job = "simulate -K 2 -p 0.8 --checkpoint run.ckpt --graph"
    assert kperc(job, "a").stdout == kperc(job, "b").stdout
    assert "another graph" in kperc.error(job, "c", status=1)


@pytest.mark.parametrize("name", ["run.ckpt", "run.ckpt.journal"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda data: data[:-1],
        lambda data: b"",
        lambda data: data[:90] + bytes([data[90] ^ 1]) + data[91:],
        lambda data: b"K,p,q\n" * 1000,
    ],
)
def test_a_damaged_file_is_refused(kperc, tmp_path, name, damage):
    job = f"{SHORT_JOB} --checkpoint run.ckpt --samples samples.csv"
    kperc(f"{job} -R 64")
    (tmp_path / name).write_bytes(damage((tmp_path / name).read_bytes()))
    before = files_in(tmp_path)
    message = kperc.error(f"{job} -R 128", status=1)
    assert f"{name} is" in message
    assert "damaged" in message
    assert files_in(tmp_path) == before


def test_a_journal_is_kept_up_unless_it_was_deleted(kperc, tmp_path):
    job = f"{SHORT_JOB} --checkpoint run.ckpt"
    result_of(kperc, f"{job} -R 10")
    kperc(f"{job} -R 20")
    assert result_of(kperc, f"{job} -R 20") == result_of(kperc, f"{SHORT_JOB} -R 20")
    (tmp_path / "run.ckpt.journal").unlink()
    assert "journal, which is missing" in kperc.error(f"{job} -R 30 --samples s.csv", status=1)
    assert kperc(f"{job} -R 30").stdout == kperc(f"{SHORT_JOB} -R 30").stdout


def test_another_file_with_the_journals_name_survives(kperc, tmp_path):
    (tmp_path / "run.journal").write_text("notes")
    assert "in the way" in kperc.error(f"{SHORT_JOB} --checkpoint run --samples s.csv", status=1)
    assert files_in(tmp_path) == {"run.journal": b"notes"}


def test_a_second_writer_is_refused(kperc, tmp_path):
    (tmp_path / "link.ckpt").symlink_to("run.ckpt")
    with kperc.start(f"{ENDLESS_JOB} --checkpoint run.ckpt") as first:
        try:
            wait_for_new_save(tmp_path / "run.ckpt", first)
            for name in ["run.ckpt", "link.ckpt", "run.ckpt"]:
                message = kperc.error(f"{ENDLESS_JOB} --checkpoint {name}", status=1, timeout=60)
                assert f"{name} is in use" in message
            wait_for_new_save(tmp_path / "run.ckpt", first)
        finally:
            first.terminate()
            first.communicate()
    assert sorted(files_in(tmp_path)) == ["link.ckpt", "run.ckpt"]


@pytest.mark.parametrize(("samples", "limit"), [("", 100), ("--samples result.csv", 20_000)])
def test_a_failed_write_leaves_the_last_checkpoint_usable(kperc, samples, limit):
    job = f"{SHORT_JOB} {samples} --checkpoint run.ckpt"
    kperc(f"{job} -R 64")
    message = kperc.error(
        f"{job} -R 3000",
        status=1,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert "cannot write run.ckpt" in message
    resumed = kperc(f"{job} -R 3000")
    assert "resuming" in resumed.stderr
    assert resumed.stdout == kperc(f"{SHORT_JOB} -R 3000").stdout


def test_a_full_disk_leaves_the_last_checkpoint_usable(kperc, tmp_path):
    def on_small_disk(script):
        command = [
            "unshare",
            "-rm",
            "sh",
            "-c",
            f"mount -t tmpfs -o size=64k none disk && {script}",
        ]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    (tmp_path / "disk").mkdir()
    if not shutil.which("unshare") or on_small_disk("true").returncode != 0:
        pytest.skip("this user cannot mount a small disk in a private namespace")
    job = shlex.join(kperc.command(f"{SHORT_JOB} --checkpoint disk/run.ckpt --samples s.csv"))
    result = on_small_disk(f"{job} -R 64 && {job} -R 5000; echo status $?; cp disk/run.ckpt* .")
    assert result.stdout.endswith("status 1\n")
    assert "the disk is full" in result.stderr
    resumed = result_of(kperc, f"{SHORT_JOB} -R 5000 --checkpoint run.ckpt")
    assert resumed == result_of(kperc, f"{SHORT_JOB} -R 5000")


def simulated_gpu_count(notes, name):
    return int(re.search(rf"{name}=(\d+)", notes)[1])


def test_a_failed_launch_leaves_the_checkpoint_intact(kperc, kperc_ptx, tmp_path):
    job = f"{TINY_JOB} --checkpoint run.ckpt --samples result.csv"
    notes = kperc_ptx(f"{job} -R 32 --backend cuda", env={"PTXRUN_SUMMARY": "1"}).stderr
    before = files_in(tmp_path)
    for launch in [1, simulated_gpu_count(notes, "launches") - 1]:
        failing = {"PTXRUN_FAIL_LAUNCH": str(launch)}
        assert "launch" in kperc_ptx.error(f"{job} -R 64 --backend cuda", status=1, env=failing)
        assert files_in(tmp_path).keys() == before.keys()
        assert files_in(tmp_path)["result.csv"] == before["result.csv"]
        assert "already complete" in kperc(f"{job} -R 32").stderr
    resumed = result_of(kperc, f"{TINY_JOB} -R 64 --checkpoint run.ckpt --backend cpu")
    assert resumed == result_of(kperc, f"{TINY_JOB} -R 64")


def test_a_failed_allocation_retries_with_a_smaller_batch(kperc, kperc_ptx):
    job = f"{TINY_JOB} -R 1024"
    kperc(f"{TINY_JOB} -R 32 --checkpoint run.ckpt --backend cpu")
    scarce = {"PTXRUN_MAX_ALLOCATION": "32000", "PTXRUN_SUMMARY": "1"}
    result = kperc_ptx(f"{job} --checkpoint run.ckpt --backend cuda", env=scarce)
    assert simulated_gpu_count(result.stderr, "failed_allocations") > 0
    assert result.stdout == kperc(job).stdout
