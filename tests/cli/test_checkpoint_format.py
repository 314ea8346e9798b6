"""Versions 1 and 3 of the checkpoint. The program wrote the fixtures, which must never change."""

import shutil
import struct
import zlib
from collections import Counter

import pytest
from runs import result_of, rows_of

# The commands that wrote the fixtures. Each shard ran with -R 300 and was extended to -R 700.
JOB = (
    "simulate --model er -N 30,50 -c 3,5 -K 2 -p 0.6,0.8,1 -q 0.1 --scheme random,degree "
    "--second --instances 2 --seed 7"
)
SHARD_JOB = "simulate --model rr --degree 4 -N 30 -K 3 -p 0.9 -q 0,0.1 --sampling exact"
GAIN_JOB = "gain --simulate --curve -w 0.3 --model er -N 30 -c 5 -K 3 -p 0.7 -q 0,0.2,0.9"
GAIN_JOB += " --target-se 0.006"


@pytest.fixture(autouse=True)
def stored(fixtures, tmp_path):
    shutil.copytree(fixtures / "checkpoints", tmp_path, dirs_exist_ok=True)


def test_a_run_opens_and_extends(kperc, tmp_path):
    assert kperc("merge version-1.ckpt").stdout == (tmp_path / "version-1.csv").read_text()
    for realizations in [5, 40]:
        job = f"{JOB} -R {realizations}"
        assert result_of(kperc, f"{job} --checkpoint version-1.ckpt") == result_of(kperc, job)


def test_a_shard_joins_one_made_today(kperc):
    for realizations in [300, 700]:
        kperc(f"{SHARD_JOB} -R {realizations} --shard 0/2 --checkpoint today.ckpt")
    merged = kperc("merge today.ckpt version-1-shard.ckpt")
    assert "a run on random regular, degree 4" in merged.stderr
    assert merged.stdout == kperc(f"{SHARD_JOB} -R 700").stdout


def test_a_gain_with_a_target_extends(kperc):
    resumed = kperc(f"{GAIN_JOB} -R 2000 --checkpoint version-1-gain.ckpt")
    assert "resuming" in resumed.stderr
    assert resumed.stdout == kperc(f"{GAIN_JOB} -R 2000").stdout


@pytest.mark.parametrize(
    ("name", "job"),
    [
        ("measures", "simulate --other-K 1 -f 0.3 --measure chi,corona --survivors 0.2"),
        ("cascade", "cascade --directed --out-K 1 --instances 2"),
        ("risk", "risk --layers 2 --mutual --share 0.3 --attack degree --impact"),
    ],
)
def test_version_3_opens_and_extends(kperc, tmp_path, name, job):
    path = tmp_path / f"version-3-{name}.ckpt"
    assert path.read_bytes().startswith(b"kperc checkpoint 3\n")
    job += " --model er -c 5 -N 20 -K 2 -p 0.8 -q 0.1"
    assert kperc("merge", path).stdout == kperc(f"{job} -R 5").stdout
    assert kperc(f"{job} -R 40 --checkpoint", path).stdout == kperc(f"{job} -R 40").stdout


class Fields:
    """Reads a checkpoint as docs/ensembles.md specifies it."""

    def __init__(self, data):
        self.data = iter(data)

    def number(self):
        byte = next(self.data)
        return byte if byte < 128 else byte - 128 + (self.number() << 7)

    def real(self):
        return struct.unpack("<d", self.number().to_bytes(8, "little"))[0]

    def text(self):
        return bytes(self.items(lambda: next(self.data))).decode()

    def items(self, read):
        return [read() for _ in range(self.number())]

    def numbers(self, count):
        return [self.number() for _ in range(count)]

    def size(self):
        return self.number(), self.items(self.real), self.items(self.real)

    def progress(self):
        done = self.items(lambda: self.items(lambda: self.numbers(3)))
        stops = self.items(self.number)
        return done, stops, self.items(lambda: self.numbers(2)), self.items(self.number)


def journal_sums(journal):
    """The node counts summed by size, instance, point and component."""
    sums = Counter()
    offset = len(b"kperc journal 1\n")
    while offset < len(journal):
        first, end, size, instance, *points = struct.unpack_from("<2Q4I", journal, offset)
        offset += 32
        for point in range(*points):
            for _ in range(first, end):
                for component, count in enumerate(struct.unpack_from("<3I", journal, offset)):
                    sums[size, instance, point, component] += count
                offset += 12
    return sums


def test_the_specification_is_enough_to_read_one(tmp_path):
    data = (tmp_path / "version-1.ckpt").read_bytes()
    journal = (tmp_path / "version-1.ckpt.journal").read_bytes()
    heading, _, body = data[:-4].partition(b"\n")
    assert heading == b"kperc checkpoint 1"
    assert int.from_bytes(data[-4:], "little") == zlib.crc32(data[:-4])
    fields = Fields(body)
    assert fields.text() == "philox4x32-8-planes-v1"
    assert fields.numbers(2)[0] == 7
    assert fields.text() == "Erdos-Renyi"
    assert (fields.numbers(4), fields.real(), fields.number()) == ([2, 0, 1, 0], 0, 1)
    assert fields.items(lambda: (fields.text(), fields.number())[0]) == ["random", "degree"]
    assert (fields.items(fields.number), fields.items(fields.real)) == ([2], [0.6, 0.8, 1])
    assert fields.items(fields.size) == [(30, [0.1], [3, 5]), (50, [0.1], [3, 5])]
    assert (fields.numbers(2), fields.items(fields.number)) == ([0, 1], [5])
    done, stops, tallies, instance_sums = fields.items(fields.progress)[0]
    assert fields.numbers(2) == [len(journal), zlib.crc32(journal)]
    assert not list(fields.data)

    assert (done, stops) == ([[[0, 5, 12]]] * 2, [2**64 - 1] * 12)
    assert instance_sums == [total for _, total in sorted(journal_sums(journal).items())][:72]
    # The longest axis, p, changes fastest among the points, and c among the rows.
    rows = rows_of((tmp_path / "version-1.csv").read_text())
    for point in range(12):
        row = rows[point // 6 * 6 + point % 3 * 2 + point // 3 % 2]
        assert tallies[3 * point + 1][0] / (10 * 30) == float(row["ng"])
