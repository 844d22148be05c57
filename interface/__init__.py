"""Wakeproof: the classical papers of linear ship-wave theory, made executable and checked.

The names in `__all__` are the public API. They load on first use, so that the command starts at once.
"""

import lazy_loader

from wakeproof.derivations.display import Displayed as _Displayed

__version__ = "0.1.0"
__getattr__, _, __all__ = lazy_loader.attach_stub(__name__, __file__)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]


def _as_html(result: object) -> str:
    from wakeproof.showing.notebook.results import as_html

    return as_html(result)


_Displayed._as_html = _as_html
