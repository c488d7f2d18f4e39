"""From bytes in any common encoding to tidy UTF-8 with plain line ends."""

import codecs
import re
import unicodedata

import numpy as np

from ...core import InputError, counted, quoted
from .code_pages import guess_code_page
from .record import Log

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western European (cp1252)",
    "cp1250": "Central European (cp1250)",
    "cp1251": "Cyrillic (cp1251)",
    "cp1253": "Greek (cp1253)",
    "cp1254": "Turkish (cp1254)",
    "cp1255": "Hebrew (cp1255)",
    "cp1256": "Arabic (cp1256)",
    "cp1257": "Baltic (cp1257)",
    "cp932": "Japanese (Shift JIS)",
    "gb18030": "Simplified Chinese (GB 18030)",
    "cp950": "Traditional Chinese (Big5)",
    "cp949": "Korean (cp949)",
    "cp874": "Thai (cp874)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "mac-roman": "Old Macintosh (Mac Roman)",
    "cp850": "DOS (cp850)",
}
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF32_BE: "utf-32", b"\xff\xfe": "utf-16", b"\xfe\xff": "utf-16"}
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r"))
_SAMPLE = 200_000
_WORD_EDGES = re.compile(rb"[\s,;\"]+")


def to_utf8(content: bytes, encoding: str | None, log: Log) -> tuple[bytes, str]:
    """The text, and the encoding that it was in."""
    if encoding is None and content.isascii() and b"\x00" not in content:
        return _tidy(content, log), "utf-8"
    text, encoding = _detect(content, log) if encoding is None else (_decode(content, encoding), encoding)
    for invisible in "\ufeff\u200b\u200e\u200f\u202a\u202c":
        text = text.replace(invisible, "")
    return _tidy(unicodedata.normalize("NFC", text).encode(errors="replace"), log), encoding


def _decode(content: bytes, encoding: str) -> str:
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = content.count(b"\n", 0, error.start) + 1
        raise InputError(
            f"Line {line:,} is not valid {ENCODINGS.get(encoding, encoding)}. Choose another encoding, or save the "
            "file again as UTF-8."
        ) from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{quoted(encoding)} is not a text encoding. Try utf-8, utf-16 or cp1252.") from None


def _detect(content: bytes, log: Log) -> tuple[str, str]:
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return _decode(content, encoding), encoding
    even, odd = content[:2000:2], content[1:2000:2]
    for encoding, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > 0.2 * len(high) and high.count(0) > 8 * low.count(0):
            return _decode(content, encoding), encoding
    _check_is_text(content)
    try:
        return content.decode(), "utf-8"
    except UnicodeDecodeError:
        return _legacy(content, log)


def _check_is_text(content: bytes) -> None:
    start = content[:_SAMPLE].replace(b"\x00", b"")  # fixed-width exports pad with NUL
    if not start or len(start) - len(start.translate(None, _CONTROLS)) > max(4, 0.02 * len(start)):
        raise InputError("The file is not text, nor in a format that Bootlab reads. Save the table as CSV or xlsx.")


def _legacy(content: bytes, log: Log) -> tuple[str, str]:
    lines = b"\n".join(line for line in content.splitlines() if not line.isascii())[:_SAMPLE]
    words = list(dict.fromkeys(word for word in _WORD_EDGES.split(lines) if not word.isascii()))[:500]
    sample = b" ".join(words)
    as_utf8 = sample.decode(errors="replace")
    stray = as_utf8.count("\ufffd")
    if sum(letter > "\x7f" for letter in as_utf8) >= 2 * stray or content.startswith(codecs.BOM_UTF8):
        escaped = content.decode(errors="surrogateescape")
        line = escaped.count("\n", 0, next(re.finditer("[\udc80-\udcff]", escaped)).start()) + 1
        log.warning(
            "encoding_guessed",
            f"The file is UTF-8 with stray bytes, first on line {line:,}. They were read as Western letters.",
        )
        western = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
        return escaped.translate(western), "utf-8"

    encoding = guess_code_page(sample)
    example = quoted(" ".join(word.decode(encoding, "replace") for word in words[:3]), 40)
    log.warning(
        "encoding_guessed",
        f"The file doesn't state its encoding. It was read as {ENCODINGS.get(encoding, encoding)}, which gives "
        f"{example}. If those letters are wrong, choose another encoding.",
    )
    return content.decode(encoding, "replace"), encoding


def _tidy(text: bytes, log: Log) -> bytes:
    letters = np.frombuffer(text, np.uint8)
    controls = np.count_nonzero(letters < ord(" ")) - sum(np.count_nonzero(letters == code) for code in b"\t\n\r")
    if b"\r" in text:
        text = text.replace(b"\r\n", b"\n")
    if b"\r" in text:  # old Macs, and Windows' doubled \r\r\n
        text = text.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not controls:
        return text
    plain = re.sub(rb"\x1b\[[0-9;]*m", b"", text)  # a terminal's colours
    _check_is_text(plain)
    stripped = plain.translate(None, _CONTROLS)
    log.warning("control_characters", f"Removed {counted(len(text) - len(stripped), 'invisible control character')}.")
    return stripped
