"""Habits that keep the code working with other libraries and settings than the tests' own."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]


def sources(folders):
    for folder in folders.split():
        for path in (ROOT / folder).rglob("*.[ch]pp"):
            yield str(path.relative_to(ROOT)), path.read_text()


def test_fmt_is_included_as_its_newer_versions_need():
    for name, text in sources("bench host kernels python src tests"):
        assert "<fmt/core.h>" not in text, f"{name}: include <fmt/format.h>"
        assert "fmt::join" not in text or "<fmt/ranges.h>" in text, name


def test_threads_start_in_one_place():
    starts = re.compile(r"std::async|std::j?thread\b(?!::)|omp parallel|omp_get_max_threads")
    found = {name for name, text in sources("host kernels python src") if starts.search(text)}
    assert found == {"src/base/threads.cpp", "src/base/threads.hpp"}
