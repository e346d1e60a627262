"""Users' text files, in whatever encoding their editor or logger saved them."""

import codecs
import re
from contextlib import suppress
from pathlib import Path

from storage._errors import InputError

MAX_FILE_BYTES = 200 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            content = file.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    if len(content) > MAX_FILE_BYTES:
        raise InputError(f"{path}: larger than the limit of {MAX_FILE_BYTES // 2**20} MB; split it")
    return content


def decode(content: bytes) -> tuple[str, str | None]:
    """The text, with plain line ends, and the encoding if it had to be assumed."""
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("this is a workbook or an archive, not text; save the sheet as CSV")
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    head = content[:400]
    if encoding is None and head.count(0) > len(head) / 4:
        encoding = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    assumed = None
    try:
        text = content.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(f"damaged {encoding} text at byte {error.start}") from None
        text, assumed = _legacy(content)
    # Loggers pad their files with NUL or the DOS end-of-file mark.
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("this is not a text file")
    return re.sub(r"\r+\n|\r", "\n", text).replace("\ufeff", ""), assumed


def _legacy(content: bytes) -> tuple[str, str]:
    """Numbers read alike in every code page, so a wrong guess can spoil only a name."""
    with suppress(UnicodeDecodeError):
        text = content.decode("cp932")
        if re.search("[\u3041-\u30ff℃]|[\u4e00-\u9fff]{2}", text):
            return text, "Shift-JIS"
    return content.decode("cp1252", errors="replace"), "Windows-1252"
