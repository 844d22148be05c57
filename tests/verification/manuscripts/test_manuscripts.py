import json
from pathlib import Path

import pytest

import wakeproof

EXAMPLE = Path(__file__).parents[3] / "examples/wave_energy.tex"
SLIPS = [
    r"\[ \cos 2x = \cos^2 x + \sin^2 x \]",
    r"\[ \int_0^\infty x^2 e^{-ax} dx = \frac{1}{a^3} \]",
    r"\[ y = (a+b)^2 - (a-b)^2 = 2ab \]",
    r"\[ \frac{d}{dx} (f(x) g(x)) = f'(x) g(x) - f(x) g'(x) \]",
    r"\[ \int x \cos x \, dx = x \sin x - \cos x + C \]",
    r"\[ T = 2\pi \sqrt{2.00/9.81} = 2.48 \]",
    r"Let $r = \sqrt{x^2+y^2}$. Then \[ \frac{\partial r}{\partial x} = \frac{x}{2r} \]",
    r"\[ M = u - b\sin u \] and so \[ \frac{du}{dM} = \frac{1}{1 + b\cos u} \]",
    r"Laguerre's have \[ x L_n^{(a)}(x) = (n+a) L_n^{(a-1)}(x) - (n+1) L_{n+2}^{(a-1)}(x) \]",
    r"\[ \omega^2 = gk \] and so \[ k = \frac{\omega}{g} \]",
]
NO_SLIPS = [
    r"\[ y = e^{-g/v^2} \sin\frac{g}{v^2} = e^{-512/t^2} \sin\frac{256000}{t^2} \]",
    r"\[ \delta \int f^3(x) dx = \int \delta f^3(x) dx = \int 3 f^2(x) \delta f(x) dx \]",
    r"\[ y = 1 - H(r - s) = H(s - r) \]",
    r"It is defined as \[ I_\alpha(\mu) = \int_0^\infty \frac{t^\alpha dt}{e^{t - \mu} + 1} \]",
    r"\[ \tan x = x \]",
    r"The sum runs from $i=1$, and \[ i = 2 \]",
    r"\[ \lim_{x \to \infty} F(x) = 2 \]",
    r"\[ \frac{du_j}{dt} = u_{j-1} - 2u_j + u_{j+1} \] Then \[ \frac{du_0}{dt} = 2u_1 - 2u_0 \]",
    r"where \[ \textrm{Si}(x) = \int_0^x \sin(\frac{\pi}{2} t^2) dt \]",
    r"where \[ \mathrm{erf}(x) = \int_0^x \frac{e^{-t^2}}{\sqrt\pi} dt \]",
    r"\[ T(\phi(x)) = \int f(x) \varphi(x) dx = f(0) \]",
    r"\begin{align} F &= 1 - e^{-x}, \quad x \ge 0 \\ &= \sin x - \sin 2x, \quad x < 0 \end{align}",
    r"\[ \frac{\partial u}{\partial t} + c \frac{\partial u}{\partial x} = 0 \]",
    r"\[ c = \sqrt{\frac{g}{k} \tanh kh} = \sqrt{\frac{g}{k}} \]",
    r"\[ y = \sqrt{1+x} = 1 + \frac{x}{2} \]",
    r"\[ \int_{-1}^1 p(x) x^n dx = 0 \]",
    r"We solve \[ \sin 2x = \sin x \cos x \]",
    r"\[ x + y = 1, \qquad x - y = 1 \]",
    r"\[ 2\pi \cdot 05 = 40\pi \]",
    r"\[ \sin n\pi = 0 \]",
    r"\[ L = 3.2 \times 500 = 1.6\,\mathrm{km} \]",
]


def audited(folder, text, name="paper.tex", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return wakeproof.audit_manuscript(folder / name, jobs=1)


def refuted(result):
    return [row["line"] for row in result.rows() if row["verdict"] == "refuted"]


@pytest.mark.parametrize("text", SLIPS + NO_SLIPS)
def test_only_a_slip_is_refuted(tmp_path, text):
    result = audited(tmp_path, text)
    assert refuted(result) == [1] * (text in SLIPS), result.rows()
    assert "computation failed" not in str(result.rows())


@pytest.mark.parametrize(
    ("text", "verdict", "words"),
    [
        (r"\[ x^2 + y^2 = a^2 \] gives \[ \frac{dy}{dx} = -\frac{x}{y} \]", "confirmed", "line 1"),
        (
            r"\[ \frac{\partial u}{\partial t} + c\frac{\partial u}{\partial x} = 0 \] gives"
            r"\[ \frac{\partial^2 u}{\partial t^2} = -c \frac{\partial^2 u}{\partial x\partial t} \]",
            "confirmed",
            "line 1",
        ),
        (r"\[ \sum_{k=0}^\infty e^{(t - a)k} = \frac{1}{1 - e^{t - a}} \]", "conditional", "Abs(t) < a"),
        (r"\[ 2\zeta\left(2\right) = \frac{\pi^2}{3} \]", "confirmed", ""),
        (r"\[ \mathop{PV} \int_{-1}^2 \frac{dx}{x} = \log 2 \]", "confirmed", ""),
        (r"Struve's is \[ H_{1/2}(x) = \sqrt{\frac{2}{\pi x}} (1 - \cos x), \quad x > 0 \]", "confirmed", ""),
        (
            r"\[ |x| = \left\{ \begin{array}{ccc} -x & & x < 0 \\ x & & x \ge 0 \end{array} \right. \]",
            "confirmed",
            "",
        ),
        (r"\[ \lim_{x \to \infty} F(x) = 0 \]", "undecided", ""),
        (r"$\Phi = 0$ on top, and \[ \frac{\partial \Phi}{\partial z} = 0 \]", "undecided", ""),
        (r"\[ y = a + b \] Again, \[ y = a + b \]", "definition", ""),
    ],
)
def test_the_verdict_on_the_last_step(tmp_path, text, verdict, words):
    row = audited(tmp_path, text).rows()[-1]
    assert row["verdict"] == verdict and words in row["evidence"]["summary"], row


def test_a_symbol_that_cancels_inside_an_integral_is_still_given_a_value():
    assert wakeproof.check("Integral(sqrt(g*k)/sqrt(g*k)*exp(-k), (k, 0, oo))", "1", where="g > 0").holds


WRONG = r"\sin 2x = \sin x \cos x"
CELL = {"cell_type": "markdown", "metadata": {}, "source": ["Text\n", f"$$ {WRONG} $$"]}


@pytest.mark.parametrize(
    ("name", "text", "encoding", "line"),
    [
        ("a.tex", f"Façade % $\r\n\\[ \\frac{{1 \\]\r\n\\[ {WRONG} \\]", "cp1252", 3),
        ("a.tex", f"% wakeproof: skip\r\\[ {WRONG} \\]\r$$ {WRONG} $$", "utf-16", 3),
        ("a.md", f"```\n$$ {WRONG} $$\n```\n5% costs $3.\n\n$$ {WRONG} $$", "utf-8", 6),
        ("a.rst", f"Text\n\n.. math::\n   :label: a\n\n   {WRONG}\n", "utf-8", 6),
        (
            "a.ipynb",
            json.dumps({"cells": [CELL], "metadata": {}, "nbformat": 4, "nbformat_minor": 2}, indent=1),
            "utf-8",
            8,
        ),
    ],
    ids=["brace", "skip", "markdown", "rst", "notebook"],
)
def test_the_line_is_found(tmp_path, name, text, encoding, line):
    assert refuted(audited(tmp_path, text, name, encoding)) == [line]


@pytest.mark.parametrize("text", ["\n\\def\\a{\\a x}$\\a$", "\n\\input{paper}", "\n% wakeproof: ignore"])
def test_a_runaway_is_refused_with_its_line(tmp_path, text):
    with pytest.raises(wakeproof.InputError, match=r"paper\.tex:2: "):
        audited(tmp_path, text)


def test_input_stays_in_the_folder(tmp_path):
    (tmp_path / "own").mkdir()
    for path in (tmp_path / "outside.tex", tmp_path / "own/part.tex"):
        path.write_text(f"$$ {WRONG} $$")
    with pytest.warns(UserWarning, match="lies outside"):
        rows = audited(tmp_path / "own", r"\input{../outside} \input{part}").rows()
    assert [Path(row["file"]).name for row in rows] == ["part.tex"]


def test_the_skeleton_and_the_report_hold_the_slip(tmp_path):
    result = wakeproof.audit_manuscript(EXAMPLE, lines=(35, 35))
    assert 'class="badge refuted"' in result.write_report(tmp_path).read_text("utf-8")
    assert [f.label for f in wakeproof.audit(result.write_skeleton(tmp_path / "notes.py")).errata] == ["35"]
