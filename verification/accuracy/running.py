"""Exported code, run as a user would run it."""

import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wakeproof.derivations.errors import InputError
from wakeproof.derivations.export import WRITERS
from wakeproof.derivations.export.routines import Routine

_COMPILERS = {"c": ("cc", "gcc", "clang"), "fortran": ("gfortran",)}
_C_MAIN = """
#include <stdio.h>
int main(void)
{{
    double complex wakeproof_in[{size}], wakeproof_out;
    FILE *wakeproof_from = fopen("in", "rb"), *wakeproof_to = fopen("out", "wb");
    while (fread(wakeproof_in, sizeof wakeproof_in, 1, wakeproof_from)) {{
        wakeproof_out = {call};
        fwrite(&wakeproof_out, sizeof wakeproof_out, 1, wakeproof_to);
    }}
    return fclose(wakeproof_to);
}}
"""
_FORTRAN_MAIN = """
use formulas
complex(8) :: wakeproof_in({size})
integer :: wakeproof_status
open (10, file='in', access='stream')
open (11, file='out', access='stream')
do
  read (10, iostat=wakeproof_status) wakeproof_in
  if (wakeproof_status /= 0) exit
  write (11) cmplx({call}, kind=8)
end do
end
"""


def compiler_for(language: str) -> str | None:
    return next(filter(None, map(shutil.which, _COMPILERS.get(language, ()))), None)


def run(routine: Routine, language: str, columns: list[NDArray], count: int) -> NDArray:
    """Without a compiler for the language, the same steps are run in NumPy."""
    compiler = compiler_for(language)
    if compiler is None:
        return _in_python(routine, columns, count)
    first, real = (0, "creal({})") if language == "c" else (1, "real({}, 8)")
    place = "wakeproof_in[{}]" if language == "c" else "wakeproof_in({})"
    inputs = [
        ("{}" if routine.is_complex(symbol) else real).format(place.format(index))
        for index, symbol in enumerate(routine.arguments, first)
    ]
    joint = ", " if language == "c" else ", &\n"
    main = (_C_MAIN if language == "c" else _FORTRAN_MAIN).format(
        size=len(inputs) + 1, call=f"{routine.name}({joint.join(inputs)})"
    )
    with tempfile.TemporaryDirectory() as name:
        folder, source = Path(name), "main.c" if language == "c" else "main.f90"
        (folder / source).write_text(WRITERS[language]([routine]) + main)
        np.column_stack([*columns, np.zeros(count)]).astype(complex).tofile(folder / "in")
        for command in ([compiler, source, "-o", "main", "-lm"], [str(folder / "main")]):
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=False)
            if done.returncode:
                cause = next((line for line in done.stderr.splitlines() if "rror" in line), "it stopped")
                raise InputError(
                    f"{Path(compiler).name} cannot run this formula ({cause.split('rror:')[-1].strip()}); try python"
                )
        return np.fromfile(folder / "out", complex)


def _in_python(routine: Routine, columns: list[NDArray], count: int) -> NDArray:
    names: dict[str, Any] = {}
    exec(WRITERS["python"]([routine]), names)
    try:
        with np.errstate(all="ignore"):
            return np.broadcast_to(names[routine.name](*columns), count).astype(complex)
    except TypeError as error:
        function = str(error).split("'")[1] if "ufunc '" in str(error) else "a function in it"
        raise InputError(f"SciPy has no {function} of a complex argument; try mpmath") from None
