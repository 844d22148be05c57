"""What to type instead, after the usual slips on a solver's command line."""

import re
from typing import Any

from typer.core import TyperCommand

USE_COMMAS = "a list is written with commas and no spaces, as in 0.3,0.4"


def is_numbers(word: str) -> bool:
    """A number, a fraction, a range or a list of them."""
    try:
        return bool([float(part) for part in re.split("[,:/]", word) if part])
    except ValueError:
        return False


class HintingCommand(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        flags = {flag for parameter in self.params for flag in parameter.opts}
        asks_froude = any(word.partition("=")[0] == "--froude" for word in args)
        if asks_froude and "--speed" in flags and "--froude" not in flags:
            rule = ", which is the Froude number times sqrt(g*L)" if "--length" in flags else ""
            ctx.fail(f"No such option: --froude. Give --speed{rule}.")
        ctx.allow_extra_args = True
        if extra := super().parse_args(ctx, args):
            hint = f": {USE_COMMAS}" if any(map(is_numbers, extra)) else ""
            ctx.fail(f"Got unexpected extra argument{'s' * (len(extra) > 1)} ({' '.join(extra)}){hint}")
        return extra
