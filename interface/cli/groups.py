"""Options that several commands share, declared once as the fields of a dataclass."""

import inspect
import re
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

from wakeproof.derivations.theory.constants import GRAVITY

Command = Callable[..., None]


def takes_knots(command: Command) -> Command:
    """Let --speed carry a unit, as in 12kn."""

    @wraps(command)
    def wrapped(**arguments: Any) -> None:
        if isinstance(speed := arguments.get("speed"), str) and re.search(r"[\d.]\s*[a-df-z]", speed, re.I):
            from wakeproof.reading.units import speeds_without_unit

            arguments["speed"] = speeds_without_unit(speed, arguments.get("g") or GRAVITY)
        command(**arguments)

    return wrapped


def with_parameters(command: Command, parameters: Iterable[inspect.Parameter]) -> Command:
    """Typer reads a command's options from its signature."""
    named = [one.replace(kind=inspect.Parameter.KEYWORD_ONLY) for one in parameters]
    command.__signature__ = inspect.Signature(named)  # type: ignore[attr-defined]
    command.__annotations__ = {one.name: one.annotation for one in named}
    return command


def takes_groups(command: Command) -> Command:
    """Put a dataclass's fields in the place of each parameter of that type, which then receives them."""
    own = inspect.signature(command).parameters
    groups: dict[str, Any] = {
        name: one.annotation for name, one in own.items() if is_dataclass(one.annotation)
    }

    @wraps(command)
    def wrapped(**arguments: Any) -> None:
        for name, group in groups.items():
            arguments[name] = group(**{field.name: arguments.pop(field.name) for field in fields(group)})
        command(**arguments)

    spread = (
        inspect.signature(groups[name]).parameters.values() if name in groups else [one]
        for name, one in own.items()
    )
    return with_parameters(wrapped, [one for part in spread for one in part])
