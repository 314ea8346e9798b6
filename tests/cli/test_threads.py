import os
import resource
import time
from pathlib import Path

import pytest

JOB = "simulate --model er -c 6 -N 50000 -K 3 -p 0.7 --backend cpu"


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="needs two cores")
@pytest.mark.parametrize("work", ["-R 1e9", "-R 1 --instances 1e6"])
@pytest.mark.parametrize("binding", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "threads"}])
def test_binding_does_not_crowd_threads_onto_one_core(kperc, work, binding):
    with kperc.start(f"{JOB} {work} --threads 2", env={**os.environ, **binding}) as process:
        try:
            deadline = time.monotonic() + 30
            while True:
                tasks = [int(task.name) for task in Path(f"/proc/{process.pid}/task").iterdir()]
                try:
                    masks = [os.sched_getaffinity(task) for task in tasks if task != process.pid]
                except ProcessLookupError:
                    continue
                if len(masks) >= 2 and all(mask == os.sched_getaffinity(0) for mask in masks):
                    break
                assert time.monotonic() < deadline, masks
                time.sleep(0.05)
        finally:
            process.kill()


@pytest.mark.parametrize("env", [{}, {"OMP_STACKSIZE": "256M"}])
def test_threads_that_cannot_start_are_refused_plainly(kperc, env):
    def limit_address_space():
        resource.setrlimit(resource.RLIMIT_AS, (1 << 30, 1 << 30))

    threads = 8 if env else 2000
    job = f"{JOB} --threads {threads}"
    message = kperc.error(job, status=1, env=env, preexec_fn=limit_address_space)
    assert f"cannot start {threads} threads" in message
    assert "--threads" in message
