"""Fixtures for the tests of the program.

They find the program through KPERC, its simulated-GPU twin through KPERC_PTX and the real networks
through KPERC_NETWORKS_DIR, and skip a test whose part is missing.
"""

import csv
import io
import os
import subprocess
from pathlib import Path

import pytest


class Program:
    """Runs in the test's own folder. A first argument that is a string is split at spaces."""

    def __init__(self, path, folder):
        self.path = path
        self.folder = folder

    def command(self, *arguments):
        words = [str(argument) for argument in arguments]
        if arguments and isinstance(arguments[0], str):
            words[:1] = words[0].split()
        return [str(self.path), *words]

    def run(self, *arguments, status=0, env=None, **options):
        """Returns the finished process, whose exit status must be `status` unless that is None."""
        defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "cwd": self.folder}
        if "input" not in options:
            defaults["stdin"] = subprocess.DEVNULL
        defaults["text"] = not isinstance(options.get("input"), bytes)
        result = subprocess.run(
            self.command(*arguments),
            env={**os.environ, **(env or {})},
            timeout=options.pop("timeout", 600),
            check=False,
            **{**defaults, **options},
        )
        assert status is None or result.returncode == status, result.stderr
        return result

    __call__ = run

    def rows(self, *arguments, **options):
        """The CSV on standard output, as a dictionary of strings for each row."""
        output = self.run(*arguments, **options).stdout
        text = output if isinstance(output, str) else output.decode()
        return list(csv.DictReader(io.StringIO(text)))

    def error(self, *arguments, status=2, **options):
        """The message of a run that must fail with this status and print no results."""
        result = self.run(*arguments, status=status, **options)
        assert not result.stdout
        return result.stderr

    def start(self, *arguments, **options):
        defaults = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen(
            self.command(*arguments), cwd=self.folder, **{**defaults, **options}
        )


def path_from_environment(variable):
    value = os.environ.get(variable)
    if not value or not Path(value).exists():
        pytest.skip(f"{variable} does not name an existing path")
    return Path(value).resolve()


@pytest.fixture(scope="session")
def kperc_path():
    return path_from_environment("KPERC")


@pytest.fixture
def kperc(kperc_path, tmp_path):
    return Program(kperc_path, tmp_path)


@pytest.fixture
def kperc_ptx(tmp_path):
    return Program(path_from_environment("KPERC_PTX"), tmp_path)


@pytest.fixture(scope="session")
def networks():
    return path_from_environment("KPERC_NETWORKS_DIR")


@pytest.fixture(scope="session")
def fixtures():
    return Path(__file__).resolve().parent / "fixtures"
