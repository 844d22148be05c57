"""IGES and STEP, through the CAD kernel of the extra `cad`."""

import contextlib
import re
import subprocess
import sys
import time
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil

from wakeproof.files import as_text, read_bytes
from wakeproof.reading.hull_files import cad_kernel
from wakeproof.reading.hull_files.layouts import Mesh, in_unit
from wakeproof.reading.hull_files.meshes import MAX_MESH_BYTES, MAX_TRIANGLES, as_mesh
from wakeproof.reading.hull_files.options import METRES, Reading
from wakeproof.reading.hull_files.titles import unit_in

MAX_SECONDS = 120
MAX_MEMORY = 4 * 2**30
_IGES_UNITS = {"": "in", "1": "in", "2": "mm", "4": "ft", "6": "m", "10": "cm"}
_STEP_PREFIXES = {"$": "m", ".CENTI.": "cm", ".MILLI.": "mm"}
_INSTEAD = "export the hull as STL"


def read_iges(reading: Reading) -> Mesh:
    text = _text("IGES", reading)
    if not re.search(r"(?m)^.{72}T[ \d]{7}\s*$", text[-2000:]):
        reading.stop("it is not IGES, or is cut short: it does not end with a line marked T in column 73")
    return _read("IGES", text, _iges_unit(text), reading)


def read_step(reading: Reading) -> Mesh:
    text = _text("STEP", reading)
    if "END-ISO-10303-21" not in text:
        reading.stop("it is not STEP, or is cut short: it does not end with END-ISO-10303-21")
    return _read("STEP", text, _step_unit(text), reading)


def _text(kind: str, reading: Reading) -> str:
    reading.refuse(kind, "rows", "stations", "heights", "breadths", "sheet")
    if find_spec("gmsh") is None:
        reading.stop(
            f"{kind} needs a CAD kernel; install it with pip install 'wakeproof[cad]', or {_INSTEAD}"
        )
    data = read_bytes(reading.path, MAX_MESH_BYTES)
    if b"\0" in data[:400]:
        data = as_text(data, reading.path).encode("latin-1", "replace")
    # IGES counts columns in bytes, whatever the encoding of the names in it.
    return re.sub(r"\r\r?\n?", "\n", data.removeprefix(b"\xef\xbb\xbf").decode("latin-1")).rstrip("\x1a\0\n ")


def _iges_unit(text: str) -> str | None:
    """From the 14th and 15th fields of the global section. A text is its length, H, and then any characters."""
    rest, fields = "".join(re.findall(r"(?m)^(.{72})G[ \d]{7}", text[:1_000_000])), list[str]()
    delimiter = rest[2:3] if rest.startswith("1H") else ","
    while len(fields) < 15:
        start, end = (m.end(), m.end() + int(m[1])) if (m := re.match(r" *(\d{1,4})H", rest)) else (0, 0)
        tail, _, after = rest[end:].partition(delimiter)
        fields.append((rest[start:end] + tail).strip())
        rest = after
    return unit_in(fields[14]) if fields[13] == "3" else _IGES_UNITS.get(fields[13])


def _step_unit(text: str) -> str | None:
    """A unit such as the inch is defined by a metric one, so the file has both."""
    units = " ".join(
        text[text.rfind(";", max(m.start() - 500, 0), m.start()) : text.find(";", m.end(), m.end() + 500)]
        for m in list(re.finditer(r"\bLENGTH_UNIT\s*\(", text))[:100]
    )
    if named := re.search(r"CONVERSION_BASED_UNIT\s*\(\s*'([^']*)'", units):
        return unit_in(named[1])
    prefix = re.search(r"SI_UNIT\s*\(\s*([^,\s]*)\s*,\s*\.METRE\.", units)
    return _STEP_PREFIXES.get(prefix[1]) if prefix else None


def _read(kind: str, text: str, unit: str | None, reading: Reading) -> Mesh:
    try:
        with TemporaryDirectory() as folder:
            source, target = Path(folder, f"hull.{kind.lower()}"), Path(folder, "triangles.npz")
            source.write_bytes(text.encode("latin-1") + b"\n")
            _run_kernel(source, target, reading)
            with np.load(target) as found:
                triangles, faces, failed = found["triangles"], int(found["faces"]), int(found["failed"])
    except OSError as error:
        reading.stop(f"the CAD kernel could not be run: {error.strerror}")
    if not len(triangles):
        reading.stop("the CAD kernel finds no surface in it; curves and points alone do not make a hull")
    if len(triangles) > MAX_TRIANGLES:
        reading.stop(f"its surfaces need {len(triangles)} triangles; the limit is {MAX_TRIANGLES}")
    if failed:
        reading.assume(f"{failed} of its {faces} faces, which the CAD kernel could not mesh, are left out")
    if unit is None:
        reading.assume(
            f"its unit is none of {', '.join(METRES)}, so positions such as --waterline are in metres"
        )
    # Back in the file's own unit, which is that of --waterline.
    triangles *= METRES["mm"] / METRES[unit or "m"]
    layout = (
        f"{kind} in {unit or 'm'}, with {faces} face{'s' * (faces > 1)} cut into {len(triangles)} triangles"
    )
    return as_mesh(triangles, layout, reading, in_unit(unit or "m"))


def _run_kernel(source: Path, target: Path, reading: Reading) -> None:
    command = [sys.executable, "-P", cad_kernel.__file__, str(source), str(target), str(MAX_SECONDS + 5)]
    quiet, deadline = subprocess.DEVNULL, time.monotonic() + MAX_SECONDS
    with subprocess.Popen(command, stdin=quiet, stdout=quiet, stderr=quiet) as kernel:
        try:
            while kernel.poll() is None:
                if time.monotonic() > deadline:
                    reading.stop(f"the CAD kernel was stopped at the limit of {MAX_SECONDS} s; {_INSTEAD}")
                with contextlib.suppress(psutil.Error):
                    if psutil.Process(kernel.pid).memory_info().rss > MAX_MEMORY:
                        reading.stop(
                            f"the CAD kernel passed the limit of {MAX_MEMORY / 2**30:g} GB; {_INSTEAD}"
                        )
                time.sleep(0.02)
        finally:
            kernel.kill()
    if kernel.returncode == cad_kernel.NO_KERNEL:
        reading.stop(
            "the CAD kernel, Gmsh, is installed but does not load; on Debian or Ubuntu it needs the packages"
            " libglu1-mesa, libgl1, libxcursor1, libxft2, libxinerama1 and libgomp1"
        )
    if kernel.returncode:
        fate = "cannot read it" if kernel.returncode == cad_kernel.UNREADABLE else "crashed on it"
        reading.stop(f"the CAD kernel {fate}, so it may be damaged; export it again, or {_INSTEAD}")
