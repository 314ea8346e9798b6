import os
import shutil
import signal
import subprocess
from pathlib import Path

import pytest
from runs import ENDLESS_JOB, SHORT_JOB, result_of, rows_of, wait_for_new_save

# One machine, shared memory between the ranks, and loopback to the launcher.
LOCAL_MPI = (
    "--allow-run-as-root --oversubscribe --bind-to none --mca plm isolated --mca pml ob1 "
    "--mca btl self,vader --mca btl_vader_single_copy_mechanism none "
    "--mca oob_tcp_if_include lo --mca odls_base_sigkill_timeout 0"
)


@pytest.fixture
def mpirun(kperc, tmp_path_factory, monkeypatch):
    """Takes the number of ranks and the command, and returns a program that runs like `kperc`."""
    launcher = shutil.which("mpirun")
    if not launcher or b"MPI_Init" not in kperc.path.read_bytes():
        pytest.skip("needs mpirun and a kperc built with MPI")
    version = subprocess.run([launcher, "--version"], capture_output=True, check=False).stdout
    local = ["-launcher", "fork"] if b"HYDRA" in version else LOCAL_MPI.split()
    # Launchers that start together would race to make one session folder.
    monkeypatch.setenv("OMPI_MCA_orte_tmpdir_base", str(tmp_path_factory.mktemp("mpi")))

    class Launched(type(kperc)):
        def __init__(self, ranks, others=None):
            super().__init__(kperc.path, kperc.folder)
            self.ranks = ranks
            self.others = others

        def command(self, *arguments):
            own = super().command(*arguments)
            words = [launcher, *local, "-n", str(self.ranks), *own]
            return [*words, ":", "-n", "1", *self.others] if self.others else words

    return Launched


@pytest.mark.parametrize(
    ("ranks", "extra"),
    [
        (1, "-R 3000"),
        (2, "-R 3000"),
        (3, "-R 3000"),
        (3, "-R 1 --instances 20 --second"),
        (2, "-R 2000 --target-se 0.004 --scheme degree,random"),
    ],
)
def test_ranks_equal_one_process(kperc, mpirun, ranks, extra):
    job = f"{SHORT_JOB} {extra}"
    assert result_of(mpirun(ranks), job) == result_of(kperc, job)


@pytest.mark.parametrize(
    "job",
    [
        "scaling -N 100,200 --instances 30 --avalanches drops.csv",
        "risk -N 100 -p 0.7 -R 300 --attack degree",
        "robustness -N 100 -R 70 --attack random,coreness",
    ],
)
def test_other_measures_equal_one_process(kperc, mpirun, job):
    job += " --model er -c 6 -K 3 -q 0.1"
    assert result_of(mpirun(2), job) == result_of(kperc, job)


@pytest.mark.parametrize("command", ["compare", "gain --simulate --alpha 1 -w 0.3"])
def test_other_commands_share_standard_input(kperc, mpirun, command):
    links = "".join(f"{u} {(u * step + 1) % 97}\n" for u in range(97) for step in [2, 3, 5])
    job = f"{command} --graph - -K 3 -p 0.6 -q 0,0.1,0.2 -R 200"
    result = mpirun(2)(job, input=links)
    assert result.stderr.count("2 MPI ranks share the work") == 1
    assert result.stdout == kperc(job, input=links).stdout


def test_a_checkpoint_moves_between_rank_counts(kperc, mpirun):
    job = f"{SHORT_JOB} --seed random --checkpoint run.ckpt"
    seed = mpirun(3)(f"{job} -R 100 --samples result.csv").stderr.split("seed ")[1].split()[0]
    kperc(f"{job} -R 150")
    resumed = result_of(mpirun(2), f"{job} -R 1000")
    assert resumed == result_of(kperc, f"{SHORT_JOB} --seed {seed} -R 1000")


def test_shards_may_use_ranks_and_threads(kperc, mpirun):
    for shard in range(2):
        mpirun(2)(
            f"{SHORT_JOB} -R 8 --instances 9 --threads 2 --shard {shard}/2 --checkpoint {shard}"
        )
    assert kperc("merge 0 1").stdout == kperc(f"{SHORT_JOB} -R 8 --instances 9").stdout


def process_of_rank(launcher, rank):
    for children in Path(f"/proc/{launcher.pid}/task").glob("*/children"):
        for child in children.read_text().split():
            variables = Path(f"/proc/{child}/environ").read_bytes().split(b"\0")
            if f"OMPI_COMM_WORLD_RANK={rank}".encode() in variables:
                return int(child)
    return pytest.skip("this system does not list a process's children")


@pytest.mark.parametrize("stop", [signal.SIGTERM, signal.SIGKILL])
def test_stopping_one_rank_ends_the_job_and_keeps_its_work(kperc, mpirun, tmp_path, stop):
    job = f"{SHORT_JOB} -R 40000"
    with mpirun(2).start(f"{job} --checkpoint run.ckpt --backend reference") as launcher:
        try:
            wait_for_new_save(tmp_path / "run.ckpt", launcher)
            os.kill(process_of_rank(launcher, 1), stop)
            output, _ = launcher.communicate(timeout=120)
        finally:
            launcher.terminate()
    assert launcher.returncode == (130 if stop == signal.SIGTERM else 128 + signal.SIGKILL)
    if stop == signal.SIGTERM:
        assert 0 < int(rows_of(output.split("---")[0])[0]["realizations"]) < 40000
    resumed = kperc(f"{job} --checkpoint run.ckpt")
    assert "resuming" in resumed.stderr
    assert resumed.stdout == kperc(job).stdout


@pytest.mark.parametrize(
    ("other", "status", "cause"),
    [
        (f"{ENDLESS_JOB} --kernel absent", 2, "rank 1: "),
        (ENDLESS_JOB.replace("-c 6", "-c 7"), 2, "rank 1 has a different job"),
        (ENDLESS_JOB.replace("reference", "cpu --max-memory 8K"), 1, "kperc: rank 1: "),
    ],
)
def test_a_failing_rank_ends_the_job_with_its_message(kperc, mpirun, other, status, cause):
    result = mpirun(1, kperc.command(other))(ENDLESS_JOB, status=status, timeout=120)
    assert cause in result.stderr
    assert "K,p,q" not in result.stdout


def test_a_mistake_of_all_ranks_is_told_once(mpirun):
    result = mpirun(3)(f"{SHORT_JOB} --backend gpu", status=2, timeout=120)
    assert result.stderr.count("unknown backend") == 1


def test_each_rank_takes_its_own_gpu(kperc_ptx, mpirun):
    job = "simulate --model er -N 40 -c 5 -K 3 -p 0.8 -R 64 --backend cuda"
    both = mpirun(2)
    both.path = kperc_ptx.path
    result = both(job, env={"PTXRUN_DEVICES": "2"})
    assert "1 on cuda device 0, 1 on cuda device 1" in result.stderr
    assert result.stdout == kperc_ptx(job).stdout


def test_mpi_stays_off_without_a_launcher(kperc):
    # With this setting, starting MPI would fail.
    assert kperc.rows(f"{SHORT_JOB} -R 1", env={"OMPI_MCA_pml": "nonesuch"})


FARMS = [
    (f"{SHORT_JOB} -R 8 --seed 1 -o a.csv", f"{SHORT_JOB} -R 8 --seed 2 -o b.csv"),
    (f"{SHORT_JOB} -R 8 -o a.csv", f"{SHORT_JOB} -R 8 -o b.csv"),
    ("theory --model er -c 4 -K 3 -o a.csv", "theory --model er -c 5 -K 3 -o b.csv"),
    ("generate --model er -c 4 -N 9 -o a.csv", "theory --model er -c 5 -K 3 -o b.csv"),
]


@pytest.mark.parametrize(("first", "second"), FARMS)
def test_a_task_farm_stops_unless_it_is_declared(kperc, mpirun, tmp_path, first, second):
    farm = mpirun(1, kperc.command(second))
    message = farm(first, status=2, timeout=120).stderr
    assert "rank 1 has a different job" in message
    assert "KPERC_MPI=no" in message
    assert not list(tmp_path.glob("*.csv"))
    farm(first, env={"KPERC_MPI": "no"})
    assert (tmp_path / "a.csv").exists()
    assert (tmp_path / "b.csv").read_text() == kperc(second.removesuffix(" -o b.csv")).stdout


def test_one_name_in_two_folders_is_a_task_farm(kperc, mpirun, tmp_path):
    (tmp_path / "other").mkdir()
    job = f"{SHORT_JOB} -R 8 -o a.csv"
    farm = mpirun(1, ["env", "-C", "other", *kperc.command(job)])
    assert "other/a.csv" in farm(job, status=2, timeout=120).stderr


@pytest.mark.parametrize(
    "variables",
    [
        "SLURM_STEP_NUM_TASKS=4 SLURM_PROCID=0",
        "PMIX_RANK=1",
        "PALS_RANKID=0 PALS_LOCAL_SIZE=2",
        "PALS_RANKID=3",
    ],
)
def test_copies_that_cannot_cooperate_stop(kperc, variables):
    env = dict(pair.split("=") for pair in variables.split())
    env["OMPI_MCA_ess_singleton_isolated"] = "1"
    assert "ranks were launched" in kperc.error(f"{SHORT_JOB} -R 1", status=1, env=env)
    assert kperc.rows(f"{SHORT_JOB} -R 1", env={**env, "KPERC_MPI": "no"})


def test_a_step_started_from_a_slurm_shell_is_no_shell(kperc):
    env = {"SLURM_STEP_NUM_TASKS": "4", "SLURM_PTY_PORT": "1"}
    terminal = os.openpty()
    for stdin, status in [(terminal[1], 0), (subprocess.DEVNULL, 1)]:
        with subprocess.Popen(["sleep", "60"], stdin=stdin) as task:
            result = kperc(
                f"{SHORT_JOB} -R 1", status=None, env={**env, "SLURM_TASK_PID": str(task.pid)}
            )
            task.kill()
        assert result.returncode == status, result.stderr
    for end in terminal:
        os.close(end)


@pytest.mark.parametrize(
    "variables",
    [
        "SLURM_NTASKS=4 SLURM_PROCID=0",
        "SLURM_STEP_NUM_TASKS=1 PMIX_RANK=0",
        "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1",
        "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1 PMIX_RANK=0",
        "SLURM_STEP_NUM_TASKS=4 SLURM_PTY_PORT=1 PMI_RANK=0 PMI_SIZE=4",
    ],
)
def test_one_process_in_a_larger_allocation_runs(kperc, variables):
    env = dict(pair.split("=") for pair in variables.split())
    assert kperc.rows(f"{SHORT_JOB} -R 1", env={**env, "OMPI_MCA_pml": "nonesuch"})
