"""Writes _keywords.pyi from the options that the commands declare.

Usage: write_keywords.py CORE_MODULE OUTPUT
"""

import importlib.machinery
import importlib.util
import sys
from pathlib import Path

HEAD = '''"""Each command's keywords, for type checkers and editors. None leaves an option out."""

from collections.abc import Iterable
from os import PathLike
from typing import Any, SupportsFloat, TypeAlias, TypedDict

Number: TypeAlias = SupportsFloat | str | None
File: TypeAlias = str | bytes | PathLike[Any] | None
'''
TYPES = {
    "switch": "bool | None",
    "text": "str | None",
    "texts": "str | Iterable[str | int] | None",
    "number": "Number",
    "numbers": "Number | Iterable[SupportsFloat]",
    "file": "File",
}
# What the package accepts beyond the command line's own forms.
WIDER = {
    "reinforced": "File | Iterable[Any]",
    "scheme": "str | Iterable[Any] | None",
    "attack": "str | Iterable[Any] | None",
    "failed": "File | Iterable[Any]",
    "degrees": "File | Iterable[Any]",
    "samples": "File | bool",
    "avalanches": "File | bool",
}
# Those that `Result.plot` takes too.
STYLE = {"plot-size", "title", "legend", "labels", "panel", "log"}
NOT_KEYWORDS = {"graph", "output", "format", "plot"}


def stub(commands: dict[str, list[tuple[str, str, str, str]]]) -> str:
    lines = [HEAD]
    style = [option for option in commands["simulate"] if option[0] in STYLE]
    for command, options in {**commands, "style": style}.items():
        lines.append(f"class {command.title()}(TypedDict, total=False):")
        for name, letter, kind, _ in options:
            if name not in NOT_KEYWORDS:
                keywords = filter(None, [name.replace("-", "_"), letter])
                lines += [f"    {word}: {WIDER.get(name, TYPES[kind])}" for word in keywords]
        lines.append("")
    return "\n".join(lines)


def main(core_path: str, output: str) -> None:
    loader = importlib.machinery.ExtensionFileLoader("_core", core_path)
    core = importlib.util.module_from_spec(
        importlib.machinery.ModuleSpec("_core", loader, origin=core_path)
    )
    loader.exec_module(core)
    Path(output).write_text(stub(core.options()))


if __name__ == "__main__":
    main(*sys.argv[1:])
