"""Other kinds of document as LaTeX, line for line: code is blanked, and mathematics is put between TeX's marks."""

import json
import re
from pathlib import Path

from wakeproof.derivations.errors import InputError

_COMMENT = re.compile(r"<!--\s*(wakeproof:.*?)-->|<!--.*?-->", re.S)
_DIRECTIVE = re.compile(r"(\s*)\.\. ([\w-]+)::(.*)")
_CODE = ("code", "code-block", "sourcecode", "literalinclude", "raw", "doctest")


def _blank(text: str) -> str:
    return "\n" * text.count("\n")


def _without_comments(text: str) -> str:
    """In these documents a % is a per cent sign."""
    return re.sub(r"(?<!\\)%(?!\s*wakeproof:)", r"\\%", text)


def from_markdown(text: str) -> str:
    from markdown_it import MarkdownIt

    lines = text.split("\n")
    # Indented mathematics looks like indented code.
    for token in MarkdownIt("commonmark").disable(["code", "lheading", "inline"]).parse(text):
        first, last = token.map or (0, 0)
        if token.type == "fence" and token.info.strip("{} ") == "math" and last - first > 1:
            lines[first], lines[last - 1] = "\\[", "\\]"
        elif token.type == "fence":
            lines[first:last] = [""] * len(lines[first:last])
        elif token.type == "heading_open":
            lines[first] = "\\section " + lines[first]
    text = re.sub(r"\$`([^`\n]+)`\$", r"$\1$", "\n".join(lines))
    text = re.sub(r"\{math\}`([^`\n]+)`", r"$\1$", text)
    text = _without_comments(re.sub(r"(`+)[^`\n]+\1", "code", text))
    return _COMMENT.sub(
        lambda found: (f"% {' '.join(found[1].split())}" if found[1] else "") + _blank(found[0]), text
    )


def from_rst(text: str) -> str:
    lines = _without_comments(text).split("\n")
    place = 0
    while place < len(lines):
        line = lines[place]
        directive, end = _DIRECTIVE.fullmatch(line), place + 1
        if re.match(r"\s*\.\. wakeproof:", line):
            lines[place] = line.replace("..", "%", 1)
        elif re.fullmatch(r"([-=~^*#+])\1{3,}\s*", line):
            lines[place] = "\\section "
        elif (directive and directive[2] in ("math", *_CODE)) or (
            not directive and line.rstrip().endswith("::")
        ):
            indent = len(line) - len(line.lstrip())
            while end < len(lines) and not lines[end][: indent + 1].strip():
                end += 1
            if directive and directive[2] == "math":
                lines[place:end] = _display([directive[3], *lines[place + 1 : end]])
            else:
                lines[place + 1 : end] = [""] * (end - place - 1)
        place = end
    text = re.sub(r"``.+?``", "code", "\n".join(lines))
    return re.sub(r":math:`([^`]+)`", r"$\1$", text)


def _display(lines: list[str]) -> list[str]:
    """A blank line in the directive starts a new row."""
    done = [re.sub(r"^\s*:(?:label|name):\s*(\S+)", r"\\label{\1}", line) for line in lines]
    done = [re.sub(r"^\s*:[\w-]+:.*", "", line) for line in done]
    filled = [place for place, line in enumerate(done) if line.strip()] or [0]
    for place in range(filled[0], filled[-1]):
        done[place] = (done[place].strip() and done[place]) or "\\\\"
    done[0] = "\\[ " + done[0]
    done[filled[-1]] += " \\]"
    return done


def from_notebook(text: str, path: Path) -> str:
    """Each line of a text cell keeps the line that it has in the file."""
    import nbformat

    try:
        cells = nbformat.convert(nbformat.reader.reads(text), 4).cells
        sources = [str(cell.source) for cell in cells if cell.cell_type == "markdown"]
    except Exception as error:  # nbformat trips over a damaged file in many ways
        raise InputError(f"{path} is not a notebook ({' '.join(str(error).split())[:80]})") from None
    lines = [""] * (text.count("\n") + 1)
    offset = row = 0
    for source in sources:
        for own, converted in zip(source.split("\n"), from_markdown(source).split("\n"), strict=False):
            spellings = (json.dumps(own, ensure_ascii=escaped)[:-1] for escaped in (False, True))
            found = next(
                (at for spelling in spellings if own and (at := text.find(spelling, offset)) >= 0), offset
            )
            row, offset = row + text.count("\n", offset, found), found
            # A line that shares its place in the file is parted from the next by a carriage return.
            lines[row] += converted + "\r"
            offset += bool(own)
    return "\n".join(line.removesuffix("\r") for line in lines)
