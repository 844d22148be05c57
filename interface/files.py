"""Files in and out: text in whatever encoding it was saved, and writes that happen whole or not at all."""

import codecs
import gzip
import os
import secrets
import shutil
import zlib
from pathlib import Path

from wakeproof.derivations.errors import InputError

MAX_TEXT_BYTES = 50 * 2**20
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]


def _require_name(path: Path) -> None:
    if "\0" in str(path):
        raise InputError(f"{str(path)!r} is not a file's name")


def read_bytes(path: Path, limit: int = MAX_TEXT_BYTES) -> bytes:
    """The file's content, unpacked if it is gzipped."""
    _require_name(path)
    too_large = f"larger than the limit of {limit // 2**20} MB"
    try:
        if path.stat().st_size > limit:
            raise InputError(f"{path} is {too_large}")
        with path.open("rb") as file:
            is_packed = file.peek(2)[:2] == b"\x1f\x8b"
            # A gzip file's own note of its size may be wrong, so the unpacking is cut short instead.
            data = (gzip.GzipFile(fileobj=file) if is_packed else file).read(limit + 1)
    except (gzip.BadGzipFile, EOFError, zlib.error):
        raise InputError(f"cannot unpack {path}: the gzip file is damaged or cut short") from None
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > limit:
        raise InputError(f"{path} is {too_large}" + " when unpacked" * is_packed)
    return data


def read_text(path: Path) -> str:
    return as_text(read_bytes(path), path)


def as_text(data: bytes, path: Path) -> str:
    """A file's text, with every kind of line end made a newline."""
    text = _decode(data)
    if text is None or "\0" in text:
        raise InputError(f"{path} is not a text file")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")


def _decode(data: bytes) -> str | None:
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "utf-8-sig")
    try:
        if b"\0" not in data or marked != "utf-8-sig":
            return data.decode(marked)
    except UnicodeDecodeError:
        # Text in a legacy code page is almost never valid UTF-8 by chance, so this is UTF-8 with a stray byte.
        mended = data.decode(marked, errors="replace")
        if marked == "utf-8-sig" and any(ord(c) > 127 and c != "\ufffd" for c in mended):
            return mended
    from charset_normalizer import from_bytes

    guesses = from_bytes(data)
    # Short Western text fits many code pages equally well, and Windows-1252 is by far the likeliest.
    western = next((guess for guess in guesses if "cp1252" in guess.could_be_from_charset), None)
    best = (None if b"\0" in data else western) or guesses.best()
    return None if best is None else str(best)


def require_writable(path: Path) -> Path:
    """Refuse a bad destination before the work is done, not after. Returns it with its links followed."""
    _require_name(path)
    try:
        target = Path(os.path.realpath(path))
        if target.exists() and not target.is_file():
            # Renaming would put a file in the place of a pipe or a device.
            raise InputError(
                f"cannot write {path}: it is {'a folder' if target.is_dir() else 'not a plain file'}"
            )
        folder = next(parent for parent in target.parents if parent.exists())
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    if not folder.is_dir():
        raise InputError(f"cannot write {path}: {folder} is not a folder")
    if not os.access(folder, os.W_OK):
        raise InputError(f"cannot write {path}: no permission to write in {folder}")
    return target


def write_whole(path: Path, content: str | bytes) -> Path:
    target = require_writable(path)
    temporary = target.with_name(f".wakeproof-{secrets.token_hex(8)}.part")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        try:
            with temporary.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, temporary)
                # A file's name that is not valid UTF-8 may be quoted in the text.
                file.write(content.encode(errors="backslashreplace") if isinstance(content, str) else content)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    return path
