"""How far the long loops have got. The command reads this; nothing is printed from here."""

from collections.abc import Iterable, Iterator, Sized
from typing import TypeVar

Item = TypeVar("Item")

_under_way: dict[object, str] = {}


def tracked(items: Iterable[Item], what: str, total: int | None = None) -> Iterator[Item]:
    total = len(items) if isinstance(items, Sized) else total
    key = object()
    try:
        _under_way[key] = f"{what} 0/{total}" if total else what
        for done, item in enumerate(items, 1):
            yield item
            _under_way[key] = f"{what} {done}/{total}" if total else f"{what} {done}"
    finally:
        del _under_way[key]


def under_way() -> list[str]:
    """The outermost loop first."""
    return list(_under_way.copy().values())
