"""The papers that ship with Wakeproof. Each is a module or package here with a `paper` in it."""

import importlib
import pkgutil

from wakeproof.derivations.claims.paper import Paper


def paper_names() -> list[str]:
    """In order of publication: a name ends in its year."""
    return sorted(
        (module.name for module in pkgutil.iter_modules(__path__)), key=lambda name: (name[-4:], name)
    )


def builtin_paper(name: str) -> Paper:
    return importlib.import_module(f"{__name__}.{name}").paper
