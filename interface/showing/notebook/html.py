"""The HTML in which a notebook shows results. Only `Markup` passes as it is; everything else is shown as text."""

from collections.abc import Iterable, Mapping, Sequence

from markupsafe import Markup

# MathJax would otherwise take text between dollar signs for mathematics.
_AS_TEXT = Markup('class="tex2jax_ignore mathjax_ignore"')
_LEFT = Markup('style="text-align: left"')


def heading(text: str) -> Markup:
    return paragraphs([Markup("<strong>{}</strong>").format(text)])


def paragraphs(texts: Iterable[str]) -> Markup:
    return Markup().join(Markup("<p {}>{}</p>").format(_AS_TEXT, text) for text in texts if text)


def folded(title: str, content: Markup) -> Markup:
    return Markup("<details {}><summary>{}</summary>{}</details>").format(_AS_TEXT, title, content)


def table(titles: Sequence[object], rows: Iterable[Sequence[object]], numbers: bool = False) -> Markup:
    """Numbers keep the notebook's own alignment, which is to the right."""
    style = Markup() if numbers else _LEFT
    lines = [_cells("th", titles, style), *(_cells("td", row, style) for row in rows)]
    return _table(lines)


def record(fields: Mapping[str, object]) -> Markup:
    """A row for each name and value, unless the value is empty."""
    return _table(
        _cells("th", [name], _LEFT) + _cells("td", [value], _LEFT)
        for name, value in fields.items()
        if value != ""
    )


def column(values: Iterable[object]) -> Markup:
    return _table(_cells("td", [value], _LEFT) for value in values)


def _cells(tag: str, values: Iterable[object], style: Markup) -> Markup:
    return Markup().join(Markup("<{0} {1}>{2}</{0}>").format(tag, style, value) for value in values)


def _table(lines: Iterable[Markup]) -> Markup:
    rows = Markup().join(Markup("<tr>{}</tr>").format(line) for line in lines)
    return Markup("<table {}>{}</table>").format(_AS_TEXT, rows)
