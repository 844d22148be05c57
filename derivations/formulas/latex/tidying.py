"""Tokens without their typography: one spelling for each sign, and upright words as single tokens.

A word is a token that starts with a double quote, such as `"sin` or `"d`. Any small space is `\\,`.
"""

import re
import unicodedata
from collections.abc import Sequence

from wakeproof.derivations.formulas.latex.names import GREEK, WORDS, macros
from wakeproof.derivations.formulas.latex.tokens import Stream, Token, Unreadable, spelled, tokenize

THIN, WIDE = "\\,", "\\quad"
MAX_NESTING = 40
_IGNORED = macros("""displaystyle textstyle scriptstyle scriptscriptstyle limits nolimits nonumber notag ! / big Big
    bigg Bigg bigm Bigm middle relax protect allowbreak small large Large normalsize it mathit mathstrut strut hfill
    mathop mathrel mathbin boxed qedhere qed noindent displaybreak smash mathnormal xspace""") | {" ", "$"}
_WITH_ARGUMENT = macros("label tag phantom vphantom hphantom color textcolor vspace eqno ref eqref")
_UPRIGHT = macros("mathrm operatorname mathsf mathtt")
_TEXT = macros("text textrm mbox hbox textit textnormal textup textbf emph intertext shortintertext")
_OPENERS, _CLOSERS = macros("left bigl Bigl biggl Biggl"), macros("right bigr Bigr biggr Biggr")
_SPELLINGS = {
    "\\frac": "\\dfrac \\tfrac \\cfrac \\sfrac",
    "\\binom": "\\dbinom \\tbinom",
    "\\tilde": "\\widetilde",
    "\\hat": "\\widehat",
    "\\bar": "\\overline",
    "\\le": "\\leq \\leqslant \\leqq ≤",
    "\\ge": "\\geq \\geqslant \\geqq ≥",
    "\\ne": "\\neq ≠",
    "\\approx": "\\simeq \\cong \\doteq \\approxeq ≈",
    "\\coloneqq": "\\triangleq \\coloneq \\defeq",
    "\\to": "\\rightarrow \\longrightarrow →",
    "\\implies": "\\Rightarrow \\Longrightarrow \\iff \\Leftrightarrow \\Longleftrightarrow \\therefore",
    "\\dots": "\\ldots \\cdots \\dotsb \\dotsc \\dotsm …",
    "\\cdot": "· ⋅",
    "\\times": "×",
    "\\infty": "∞",
    "\\partial": "∂",
    "\\pm": "±",
    "\\mathbf": "\\boldsymbol \\bm \\vec \\pmb \\mathbfit",
    "\\dashint": "\\fint \\pvint",
    "\\\\": "\\cr \\newline",
    "\\{": "\\lbrace",
    "\\}": "\\rbrace",
    "[": "\\lbrack",
    "]": "\\rbrack",
    "|": "\\vert",
    "<": "\\lt",
    ">": "\\gt",
    "-": "− –",
    "*": "\\ast \\star",
    "'": "\\prime ′",
    '"i': "\\imath",
    "\\pi": "\\uppi",
    THIN: "\\; \\: \\> ~ \\thinspace \\enspace \u00a0",
    WIDE: "\\qquad",
}
_SAME = {other: own for own, others in _SPELLINGS.items() for other in others.split(" ")}
_SAME |= {"\\ ": THIN, "\\\n": THIN} | {f"\\{word}": f'"{word}' for word in (*WORDS, "lim")}


def tidy(tokens: Sequence[Token], depth: int = 0) -> list[Token]:
    if depth > MAX_NESTING:
        raise Unreadable(f"braces are nested more than {MAX_NESTING} deep")
    stream, done = Stream(tokens), []
    while stream.rest:
        token = stream.rest.pop()
        made = _tidied(token, stream, depth)
        done += [part if isinstance(part, Token) else Token.at(part, token.line) for part in made]
    return _with_joined_signs(done)


def _tidied(token: Token, stream: Stream, depth: int) -> Sequence[str]:
    if token in _IGNORED:
        return []
    if token == "}":
        raise Unreadable("a brace closes that was not opened")
    if token in _WITH_ARGUMENT or token == "\\hspace":
        stream.accept("*")
        stream.until(")") if token == "\\eqno" and stream.peek() == "(" else stream.argument()
        return [WIDE] * (token == "\\hspace")
    if token == "{":
        inner = tidy(stream.until("}"), depth + 1)
        solid = [part for part in inner if part != THIN]
        return solid if len(solid) == 1 and solid[0][0] == '"' else ["{", *inner, "}"]
    if token in _UPRIGHT or token == "\\rm":
        stream.accept("*")
        return _upright(_font_scope(stream) if token == "\\rm" else stream.argument(), token != "\\rm", depth)
    if token in ("\\bf", "\\cal"):
        return [
            "\\mathbf" if token == "\\bf" else "\\mathcal",
            "{",
            *tidy(_font_scope(stream), depth + 1),
            "}",
        ]
    if token in _TEXT:
        return _text(stream.argument(), depth)
    if token in _OPENERS or token in _CLOSERS:
        side = "l" if token in _OPENERS else "r"
        bracket = stream.pop()
        own = _SAME.get(bracket, bracket)
        if own == "\\{" and (rows := _array_of_cases(stream)) is not None:
            return ["\\begin{cases}", *tidy(rows, depth + 1), "\\end{cases}"]
        return {"|": [f"\\{side}vert"], ".": ["\\lnull"] * (side == "l")}.get(own, [own])
    if token in ("\\underbrace", "\\overbrace"):
        inner = tidy(stream.argument(), depth + 1)
        if stream.accept("_") or stream.accept("^"):
            stream.argument()
        return inner
    if token in ("\\overset", "\\stackrel"):
        above, sign = spelled(stream.argument()), tidy(stream.argument(), depth + 1)
        if sign != ["="] or re.search(r"[?!]", above):
            return ["\\sim"]
        return ["\\coloneqq" if re.search("def|triangle|Delta", above) else "="]
    if token == "\\Xint":
        return ["\\dashint" if stream.argument() == ["-"] else token]
    if token == "\\\\" and stream.rest[-1:] == ["["]:
        stream.optional()
    if len(token) == 1 and (greek := re.fullmatch(r"GREEK (\w+) LETTER (\w+)", unicodedata.name(token, ""))):
        name = greek[2].lower().replace("lamda", "lambda")
        macro = "\\" + (name if greek[1] == "SMALL" else name.title())
        return [macro if macro in GREEK else token]
    return [_SAME.get(token, token)] if token != '"' else ["'", "'"]


def _array_of_cases(stream: Stream) -> list[Token] | None:
    """The rows of an array that stands between `\\left\\{` and `\\right.`, taken off the stream."""
    ahead = [str(token) for token in reversed(stream.rest) if token != " "]
    end = ahead.index("\\end{array}") if "\\end{array}" in ahead else 0
    if ahead[:1] != ["\\begin{array}"] or ahead[end + 1 : end + 3] != ["\\right", "."]:
        return None
    stream.pop()
    stream.argument()
    rows: list[Token] = []
    while (token := stream.rest.pop()) != "\\end{array}":
        is_spare_column = token == "&" and next((t for t in reversed(rows) if t != " "), "") == "&"
        rows += [token] * (not is_spare_column)
    stream.pop()
    stream.pop()
    return rows


def _font_scope(stream: Stream) -> list[Token]:
    rest, stream.rest = stream.rest[::-1], []
    return rest


def _upright(tokens: list[Token], is_argument: bool, depth: int) -> list[str]:
    text = re.sub(r"\\[,; !]|[ ~]", "", "".join(tokens))
    if re.fullmatch(r"[Pp]\.?[Vv]\.?", text):
        return ['"PV']
    if (
        re.fullmatch(r"[A-Za-z]+2?", text)
        and not re.fullmatch(r"d[a-z]", text)
        and " " not in spelled(tokens)
    ):
        return [f'"{text}']
    words: list[str] = []
    is_open = False
    for token in tokens:
        is_letter = len(token) == 1 and token.isalpha()
        if is_letter and is_open and words[-1] != '"d':
            words[-1] += token
        else:
            words.append(f'"{token}' if is_letter and not (is_open and words[-1] == '"d') else token)
        is_open = is_letter and words[-1][0] == '"'
    rest = [Token.at(word, tokens[0].line) for word in words]
    return ["{", *tidy(rest, depth + 1), "}"] if is_argument else list(tidy(rest, depth + 1))


def _text(tokens: list[Token], depth: int) -> list[str]:
    made: list[str] = []
    for place, piece in enumerate(spelled(tokens).split("$")):
        if place % 2:
            made += tidy(tokenize(piece, tokens[0].line), depth + 1)
        elif re.fullmatch(r"\s*[Pp]\.?\s*[Vv]\.?\s*", piece):
            made.append('"PV')
        elif re.search(r"\w", piece):
            made.append(f'"{piece.strip()}')
        else:
            made.append(WIDE if piece.strip() else THIN)
    return made


def _with_joined_signs(tokens: list[Token]) -> list[Token]:
    pairs = {
        (":", "="): "\\coloneqq",
        ("=", ":"): "\\eqqcolon",
        ("\\not", "="): "\\ne",
        ("\\not", "\\equiv"): "\\ne",
    }
    pairs |= {("<", "="): "\\le", (">", "="): "\\ge", ('"PV', "\\int"): "\\dashint", ('"PV', THIN): '"PV'}
    pairs |= {
        (THIN, THIN): THIN,
        ('"P', "\\int"): "\\dashint",
        (".", "."): "\\dots",
        ("\\dots", "."): "\\dots",
    }
    done: list[Token] = []
    for token in tokens:
        if done and (done[-1], token) in pairs:
            token = Token.at(pairs[done.pop(), token], token.line)
        elif token == "\\int" and done[-4:] == ["\\mathcal", "{", "P", "}"]:
            done[-4:], token = [], Token.at("\\dashint", token.line)
        elif token == "\\int" and (mark := re.search(r"(\{?)P\.?V\.?(\}?)(\\,)?$", "".join(done[-7:]))):
            if bool(mark[1]) == bool(mark[2]):
                del done[len(done) - len(mark[0].replace(THIN, "~")) :]
                token = Token.at("\\dashint", token.line)
        elif token == "}" and done[-4:-2] == ["\\mathcal", "{"] and "".join(done[-2:]) in ("Re", "Im"):
            done[-4:], token = [], Token.at('"' + "".join(done[-2:]), token.line)
        done.append(token)
    return done
