"""From keywords to the command line's options, and back in the library's messages."""

import os
import re
from collections.abc import Iterable, Mapping
from typing import Any

from kperc import _core
from kperc._errors import UsageError

PATH = (str, bytes, os.PathLike)
_FORMS = {
    word: form
    for options in _core.options().values()
    for name, letter, _, form in options
    for word in (name, letter)
}
_FLAG = re.compile(r"(?<![^\s('])--?([A-Za-z][\w-]*)(?: ([\w.,:/%+-]*[\w%]))?(?=[\s,;:.?)']|$)")
_NUMBER = r"\d+(\.\d+)?(e[+-]?\d+)?"


def as_options(keywords: Mapping[str, Any]) -> list[tuple[str, bytes]]:
    given = {name: value for name, value in keywords.items() if value is not None}
    if not isinstance(given.get("labels", ""), str):
        # A label may hold commas.
        given["labels"] = "".join(f"{label}\n" for label in given["labels"])
    if given.get("title") == "":
        given["title"] = "none"
    for name, value in given.items():
        if isinstance(value, Mapping):
            remedy = "; node_K= gives each node a K of its own" if name.endswith("K") else ""
            raise UsageError(f"{name}= takes a value or a list of them, not a mapping{remedy}")
    layers = [("layer_file", text) for text in _texts(given.pop("layer_file", []))]
    sizes = [("graph", text) for text in _texts(given.pop("more_graphs", []))]
    if sizes and "graph" not in given:
        raise UsageError("more_graphs= needs a file for graph=")
    return layers + [(name, _text(value)) for name, value in given.items()] + sizes


def _texts(files: Any) -> list[bytes]:
    return [_text(file) for file in ([files] if isinstance(files, PATH) else files)]


def _text(value: Any) -> bytes:
    if isinstance(value, PATH):
        return os.fsencode(value)
    if isinstance(value, Iterable) and getattr(value, "ndim", 1) > 0:
        return b",".join(map(_text, value))
    return str(value).lower().encode()


def _keyword(match: re.Match[str]) -> str:
    name, value = match.groups()
    if name not in _FORMS and not match[0].startswith("--") and len(name) > 1:
        return match[0]
    keyword = name.replace("-", "_")
    form = _FORMS.get(name, "")
    if value is None:
        return keyword
    if form and re.fullmatch(_NUMBER, value):
        return f"{keyword}={value}"
    if form and re.fullmatch(f"{_NUMBER}(,{_NUMBER})+", value):
        return f"{keyword}=[{value.replace(',', ', ')}]"
    if form and (value[0].isdigit() or ":" in value or ("|" in form and value in form.split("|"))):
        return f'{keyword}="{value}"'
    return f"{keyword}=..." if value == form else f"{keyword} {value}"


def in_python(message: str, stand_ins: Mapping[str, str]) -> str:
    """`stand_ins` names the keyword behind each temporary file."""
    for path, keyword in stand_ins.items():
        message = message.replace(path, keyword)
    message = message.replace("unknown option", "unknown keyword").replace("an option", "a keyword")
    message = re.sub(r"'kperc (\w+)'", r"kperc.\1", message)
    return _FLAG.sub(_keyword, message)
