"""`attack` and `scheme` as a list of nodes, or as several orders of which any may be one."""

from collections.abc import Iterable
from typing import Any

from kperc import _core
from kperc._errors import UsageError
from kperc._stand_ins import StandIns

_CHOICES = next(form for name, _, _, form in _core.options()["simulate"] if name == "attack")
_NAMES = {choice.partition(":")[0] for choice in _CHOICES.split("|")} | {"weak-neighbor"}


def place_orders(keyword: str, given: Iterable[Any], stand_ins: StandIns) -> list[Any]:
    """The orders as the library names them."""
    items = list(given)
    if not items or any(map(_is_name, items)) or any(map(_is_list, items)):
        several = sum(map(_is_list, items)) > 1
        return [
            _ranked(f"{keyword}_{index}" if several else keyword, item, stand_ins)
            if _is_list(item)
            else item
            for index, item in enumerate(items)
        ]
    return [_ranked(keyword, given if isinstance(given, set) else items, stand_ins)]


def _ranked(name: str, nodes: Iterable[Any], stand_ins: StandIns) -> str:
    if isinstance(nodes, set):
        raise UsageError(f"{name} takes nodes in order, and a set has none; give a list")
    return "ranked:" + stand_ins.node_list(name, nodes)


def _is_name(item: Any) -> bool:
    text = item.decode(errors="replace") if isinstance(item, bytes) else item
    return isinstance(text, str) and text.partition(",")[0].partition(":")[0] in _NAMES


def _is_list(item: Any) -> bool:
    """A tuple or a frozen set can be a node."""
    return isinstance(item, Iterable) and not isinstance(item, str | bytes | tuple | frozenset)
