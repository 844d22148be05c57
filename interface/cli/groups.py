"""Options that several commands share, declared once as the fields of a dataclass."""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import fields, is_dataclass
from functools import wraps
from typing import Any

Command = Callable[..., None]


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
