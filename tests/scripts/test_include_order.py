"""Each folder includes only those below it, as docs/architecture.md draws them."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]


def levels():
    """From the first column of the drawing: the top row is the highest."""
    drawing = (ROOT / "docs/architecture.md").read_text().split("```")[1]
    rows = [re.split(r"\s{2,}", line)[0].split() for line in drawing.strip().splitlines()]
    return {folder: -row for row, folders in enumerate(rows) for folder in folders}


def folder_of(path):
    parts = path.split("/")
    if path == "kperc/parameters.hpp":
        return "options"
    if path == "kperc/kperc.hpp":
        return "commands"
    return {"src": parts[1], "kperc": "base"}.get(parts[0], parts[0])


def faults(sources):
    level = levels()
    for path, text in sources:
        for included in re.findall(r'^#include "((?:src|kernels|host|kperc)/.*)"', text, re.M):
            own, other = folder_of(path), folder_of(included)
            if other != own and level[other] >= level[own]:
                yield f"{path} includes {included}"


def test_no_include_goes_up():
    files = [f for top in ("src", "kernels", "host") for f in (ROOT / top).rglob("*.*")]
    assert len(files) > 100
    assert not list(faults((str(f.relative_to(ROOT)), f.read_text()) for f in files))


def test_the_drawing_has_every_folder_and_no_other():
    folders = {folder.name for folder in (ROOT / "src").iterdir()} | {"kernels", "host"}
    assert set(levels()) == folders


def test_includes_upwards_and_sideways_are_found():
    for path, included in [
        ("src/io/a.cpp", "src/run/b.hpp"),
        ("src/io/a.cpp", "kernels/csr.hpp"),
        ("src/run/a.cpp", "kperc/parameters.hpp"),
    ]:
        assert list(faults([(path, f'#include "{included}"')]))
