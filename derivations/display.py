"""How a result reaches its HTML without knowing any: the package hands in a function when it is imported."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar

Item = TypeVar("Item")


class Displayed:
    """A notebook shows it. `showing.notebook.results` says how."""

    _as_html: ClassVar[Callable[[Any], str]]

    def _repr_html_(self) -> str:
        return Displayed._as_html(self)


class Listing(list[Item]):
    """A list that a notebook shows item by item."""

    def _repr_html_(self) -> str | None:
        if not self or not all(hasattr(item, "_repr_html_") for item in self):
            return None
        return "".join(item._repr_html_() for item in self)  # type: ignore[attr-defined]
