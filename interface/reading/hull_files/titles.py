"""What a title or a label says: which coordinate it is, its unit, and what it is a fraction of."""

import re
import unicodedata
from dataclasses import dataclass

_UNITS = {
    "mm": "mm|millimet(?:re|er)s?",
    "cm": "cm|centimet(?:re|er)s?",
    "dm": "dm|decimet(?:re|er)s?",
    "km": "km|kilomet(?:re|er)s?",
    "yd": "yds?|yards?",
    "m": "m|met(?:re|er)s?",
    "ft": "ft|feet|foot",
    "in": r"inch(?:es)?|in(?=\s*(?:[)\]]|$))",
}
_WORDS = {
    "y": r"y|hb|half ?(?:breadth|beam|width)s?|offsets?|breadths?|widths?|transverse",
    "x": r"x|x ?pos\w*|longitudinal|position|distance",
    "z": r"z|heights?|depths?|draughts?|drafts?|vertical|elevation",
}
_COUNTED = {
    "x": r"st|stn|sta|stations?|sec|sect|sections?|frames?|ord|ordinates?",
    "z": r"wl|w l|water ?lines?",
}
_FRACTION = re.compile(
    r"(2 ?\*? ?)?[xyz] ?(?:/| over ) ?\(?(0\.5 ?\*? ?)?([lbtdh])(?:pp|wl|bp)?( ?/? ?2)?(?![a-z])"
)
_DIMENSIONS = {"l": "length", "b": "beam", "t": "draught", "d": "draught", "h": "draught"}
_LABEL = re.compile(
    r"(?:(\d+)[ -])?(\d+)/([248])(?!\d)|((?:(?<![a-z])-)?(?:\d+[.,]?\d*|[.,]\d+)(?:e[+-]?\d+)?)"
)


@dataclass(frozen=True)
class Title:
    role: str | None = None  # x, y or z
    unit: str | None = None
    over: tuple[str, float] | None = None  # for y/(B/2) it is ("beam", 0.5)
    counted: bool = False  # it speaks of stations or waterlines, whose numbers need not be lengths
    down: bool = False
    may_be_full: bool = False  # a breadth that is not called half


def read_title(text: str) -> Title:
    text = " ".join(text.casefold().replace("_", " ").split())
    words = re.sub(r"[^a-z]+", " ", text).strip()
    over = None
    if fraction := _FRACTION.search(text):
        over = _DIMENSIONS[fraction[3]], 0.5 if fraction[1] or fraction[2] or fraction[4] else 1.0
    # The first word that names a coordinate decides, as in "height above keel at x".
    named = [
        (m.start(), role) for role, names in _WORDS.items() if (m := re.search(rf"\b({names})\b", words))
    ]
    counted = [
        (m.start(), role) for role, names in _COUNTED.items() if (m := re.search(rf"\b({names})\b", words))
    ]
    role = min(named or counted, default=(0, None))[1]
    down = role == "z" and bool(re.search(r"\b(depths?|down|downwards?|below)\b", words))
    may_be_full = (
        role == "y" and bool(re.search("breadth|width", words)) and not re.search(r"half|\by\b", words)
    )
    return Title(role, None if over else unit_in(text), over, bool(counted) and not named, down, may_be_full)


def speaks_of_waterlines(text: str) -> bool:
    return bool(re.search(rf"\b({_COUNTED['z']})\b", re.sub(r"[^a-z]+", " ", text.casefold())))


def unit_in(text: str) -> str | None:
    """The one unit of length that the text names."""
    found = [
        unit for unit, names in _UNITS.items() if re.search(rf"(?<![a-z])({names})(?![a-z])", text.lower())
    ]
    return found[0] if len(found) == 1 else None


def label_number(text: str) -> float | None:
    """The number in the name of a station or a waterline, such as "WL-2", "z = 1,5 m" or "9½"."""
    text = unicodedata.normalize("NFKC", re.sub("([¼½¾])", r" \1", text)).casefold()
    text = " ".join(text.replace("⁄", "/").replace("−", "-").split())
    if re.fullmatch(r"keel|base ?(line)?|b\.?l\.?|a\.?p\.?", text):
        return 0.0
    found = _LABEL.findall(_FRACTION.sub("", text))
    if len(found) != 1 or text.endswith("!"):  # #DIV/0! is no zero
        return None
    whole, top, bottom, decimal = found[0]
    value = float(decimal.replace(",", ".")) if decimal else float(whole or 0) + float(top) / float(bottom)
    return value if abs(value) < 1e30 else None
