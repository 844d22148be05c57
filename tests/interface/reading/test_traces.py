"""Force traces as loggers and OpenFOAM write them. Every sample holds the same three rows."""

import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from wakeproof import InputError
from wakeproof.reading.traces import read_trace

TIMES, FORCES = [0.5, 1.0, 1.5], [-3.25, -4.25, -5.25]
HEAD = "# Force\n# CofR : (0.0e+00 0.0e+00 0.0e+00)\n#\n"
FLAT = "total_x total_y total_z\tpressure_x pressure_y pressure_z\tviscous_x viscous_y viscous_z"
MOMENTS = "((7 8 9) (7 8 9) (0 0 0))"
LAYOUTS = {
    "no titles": ("", "{t} {f} 9"),
    "titles": ("Run 12, 3 May\nspeed,Drag (N),Time (s)\n", "2,{f},{t}"),
    "two unknown titles": ("Zeit\tKraft\n", "{t}\t{f}"),
    "milliseconds below the titles": ("time;lift;Fx\nms;N;N\n", "{ms};0;{f}"),
    "forces.dat, 2.1": (
        "# Time\tforces(pressure, viscous) moment(pressure, viscous)\n",
        "{t}\t((({p} 1 2) (-1.25 3 4)) ((7 8 9) (7 8 9)))",
    ),
    "forces.dat, porous": (
        HEAD + "# Time   forces(pressure viscous porous) moment(pressure viscous porous)\n",
        "{t}  \t(({p} 1 2) (-1 3 4) (-0.25 0 0)) " + MOMENTS,
    ),
    "forces.dat, 8": (
        HEAD + "# Time  \tforces(pressure viscous)\tmoments(pressure viscous)\n",
        "{t}  \t(({p} 1 2) (-1.25 3 4)) ((7 8 9) (7 8 9))",
    ),
    "forces.dat, no head": ("", "{t} (({p} 1 2) (-1 3 4) (-0.25 0 0)) " + MOMENTS),
    "force.dat, brackets": (
        HEAD + "# Time  \t(" + FLAT.replace("\t", ")\t(") + ")\n",
        "{t}  \t({f} 4 6)\t({p} 1 2)\t(-1.25 3 4)",
    ),
    "force.dat, flat": (HEAD + f"# Time  \t{FLAT}\n", "{t}   {f} 4 6 {p} 1 2 -1.25 3 4"),
    "force.dat, flat with tabs": (HEAD + f"# Time  \t{FLAT}\n", "{t}  \t{f} 4 6\t{p} 1 2\t-1.25 3 4"),
}


def text_of(layout):
    head, row = LAYOUTS[layout]
    rows = (row.format(t=t, ms=1000 * t, f=f, p=f + 1.25) for t, f in zip(TIMES, FORCES, strict=True))
    return head + "\n".join(rows) + "\n"


@pytest.fixture
def read(tmp_path):
    def read(text, *columns):
        (tmp_path / "trace").write_bytes(text if isinstance(text, bytes) else text.encode())
        return read_trace(tmp_path / "trace", *columns)

    return read


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_layout(read, layout):
    trace = read(text_of(layout))
    assert (trace.t.tolist(), trace.force.tolist()) == (TIMES, FORCES)
    assert trace.is_openfoam == layout.startswith("force")


@pytest.mark.parametrize("layout", [name for name in LAYOUTS if name.startswith("force")])
def test_openfoam_in_parts_joined_and_unfinished(read, layout):
    text = text_of(layout)
    assert read(text, "pressure_x").force.tolist() == [-2, -3, -4]
    assert read(text + text).force.tolist() == 2 * FORCES
    assert read(text[:-12]).force.tolist() == FORCES[:2]


def test_columns_by_number_decimal_commas_and_gzip(read):
    trace = read(gzip.compress(b"7;0,5;1,25\r\n7;1,5;2,5\r\n"), 3, "2")
    assert (trace.t.tolist(), trace.force.tolist()) == ([0.5, 1.5], [1.25, 2.5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("t,F\n0,1\n1,nan\n2,3\n3,4\n", "line 3, column 2: 'nan'"),
        ("t,F\n0,oops\n1,2\n2,3\n", "line 2, column 2: 'oops'"),
        ("t,F\n0,1\n#N/A,2\n2,3\n3,4\n", "line 3, column 1"),
        ("0 1 2\n1 2\n2 3 4\n3 4 5\n", "line 2: 2 cells"),
        ("time,a,b\n0,1,2\n1,2,3\n", "it has time, a, b. Give --column"),
        ("time (days),F\n0,1\n1,2\n", "the time is in 'days'"),
        ("1\n2\n3\n", "two or more numbers"),
        (text_of("force.dat, brackets").replace("Force", "Moment"), "holds moments"),
    ],
)
def test_a_refusal_names_its_cause(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@given(
    st.lists(st.tuples(*[st.floats(1e-6, 1e6), st.floats(-1e6, -1e-6)]), min_size=2, max_size=8),
    st.sampled_from([",", ";", "\t", " ", "|"]),
    st.sampled_from(["", '"']),
)
def test_numbers_come_back_exactly(tmp_path_factory, rows, delimiter, quote):
    path = tmp_path_factory.mktemp("log") / "trace"
    path.write_text("".join(delimiter.join(f"{quote}{x!r}{quote}" for x in row) + "\n" for row in rows))
    assert np.transpose(read_trace(path)[:2]).tolist() == [list(row) for row in rows]
