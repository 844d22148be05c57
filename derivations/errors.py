"""The one error that means "the input is at fault", and the one warning."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and is fit to show to a user."""


class TheoryWarning(UserWarning):
    """The input is valid, but lies where the theory or the method is weak."""


class Refusal(InputError):
    """The input is well formed, but outside what the method can vouch for. The message names the case."""


class NoReference(InputError):
    """The fast solver takes this input, but the high-precision reference does not."""


@contextmanager
def sympy_on(what: str) -> Iterator[None]:
    """Around symbolic work on a user's formula. SymPy gives up with any kind of exception, as on erfinv(2)."""
    try:
        yield
    except (InputError, MemoryError, RecursionError, Warning):
        raise
    except Exception as error:
        reason = " ".join(str(error).split()) or type(error).__name__
        reason = reason if len(reason) <= 120 else f"{reason[:70]} ... {reason[-45:]}"
        raise Refusal(f"SymPy cannot work with {what} ({reason})") from error


def brief(value: Any) -> str:
    """For a message. Python refuses to print a very long integer."""
    try:
        text = str(value)
    except ValueError:
        return "a number of thousands of digits"
    text = text if len(text) <= 40 else f"{text[:37]}..."
    return repr(text) if isinstance(value, str) else text
