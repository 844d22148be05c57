"""LaTeX as MathML, which browsers typeset with no script and no network."""

import html
from collections.abc import Iterator
from xml.etree.ElementTree import Element, tostring

from latex2mathml.converter import convert_to_element
from markupsafe import Markup

_ATTRIBUTES = {
    "stretchy",
    "fence",
    "form",
    "mathvariant",
    "width",
    "accent",
    "movablelimits",
    "columnalign",
    "linethickness",
}
_BREAK_BEFORE = {"+", "−", "=", "≈", "∫", "lim", "exp"}


def typeset(latex: str) -> Markup:
    """A formula in several <math> pieces, because browsers do not break lines inside one."""
    try:
        (row,) = convert_to_element(latex)
    except Exception:
        # A paper may give its own LaTeX for a symbol, and that need not be valid.
        return Markup("<code>{}</code>").format(latex)
    for element in row.iter():
        _tidy(element)
    pieces = [Element("math", displaystyle="true")]
    for child in _opened(row):
        if _may_break(pieces[-1], child):
            pieces.append(Element("math", displaystyle="true"))
            if child.tag == "mo":
                child.attrib.setdefault("form", "infix")
        pieces[-1].append(child)
    return Markup(
        "".join(tostring(piece, encoding="unicode", short_empty_elements=False) for piece in pieces)
    )


def _tidy(element: Element) -> None:
    element.text = element.text and html.unescape(element.text)
    element.attrib = {name: value for name, value in element.attrib.items() if name in _ATTRIBUTES}
    if element.tag == "msub" and element[0].text == "lim":
        element.tag = "munder"
    elif element.tag in ("mi", "mo") and element.text == "~":
        element.tag, element.text = "mo", "∼"  # a keyboard's tilde is not spaced as a relation
    elif element.tag == "mi" and len(element.text or "") > 1:
        element.set("class", "function")
    elif element.tag == "mo" and element.text in ("(", ")", "|"):
        element.attrib |= {"lspace": "0", "rspace": "0"}


def _size(element: Element) -> int:
    return sum(1 for _ in element.iter())


def _opened(row: Element) -> Iterator[Element]:
    """The row's parts, with any bracket that is too long for a line opened up."""
    for child in row:
        if child.tag == "mrow" and _size(child) > 90:
            for fence in (part for part in (child[0], child[-1]) if part.get("fence")):
                fence.attrib |= {"minsize": "2em", "maxsize": "2em"}
            yield from _opened(child)
        else:
            yield child


def _may_break(piece: Element, child: Element) -> bool:
    if _size(piece) < 16 or child.tag == "mspace" or child.get("form") == "postfix" or piece[-1].tag == "mo":
        return False
    sign = child[0] if child.tag in ("msubsup", "munder") else child
    last = piece[-1][0] if piece[-1].tag == "msup" else piece[-1]
    return sign.text in _BREAK_BEFORE or (last.tag == "mrow" and _size(last) > 10)
