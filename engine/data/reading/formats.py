"""Which kind of file this is, by its content: names and extensions are too often wrong."""

import io
import re
import zipfile
from pathlib import PurePath

from ...core import InputError
from .limits import check_unpacked

_SAS = bytes(12) + bytes.fromhex("c2ea8160b31411cf")
_SAS_CATALOG = bytes(12) + bytes.fromhex("c2ea8163b31411cf")
_READABLE = {
    b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1": "workbook",
    b"$FL2": "sav",
    b"$FL3": "sav",
    b"<stata_dta>": "dta",
    _SAS: "sas7bdat",
    b"HEADER RECORD*******LIB": "xport",
}
_EXPORT = "Save the table as CSV or xlsx."
_UNPACK = "Unpack it, and load the table inside."
_JAMOVI = "from jamovi. There, open the menu (☰), choose Export, and save the data as CSV."
_JASP = "from JASP. There, open the menu (☰), choose Export Data, and save the data as CSV."
_PRISM = (
    "from GraphPad Prism. There, open the data table and choose File, Export, as CSV; or copy the table and paste it."
)
_BY_EXTENSION = {".omv": _JAMOVI, ".jasp": _JASP, **dict.fromkeys((".pzfx", ".pzf", ".prism"), _PRISM)}
_BY_EXTENSION |= dict.fromkeys((".mtw", ".mwx", ".mpj", ".mpx"), "from Minitab. There, save the worksheet as CSV.")
_BY_EXTENSION |= {".jmp": "from JMP. There, choose File, Export, as CSV."}
_BY_EXTENSION |= {".numbers": "from Numbers. There, choose File, Export To, CSV."}
_REFUSED = {
    rb"PCFFGRA4|(?s:.{0,1000})<GraphPadPrismFile": _PRISM,
    rb"%PDF-": "a PDF document. Copy the table and paste it instead.",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*": f"a picture. {_EXPORT}",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ": "compressed, or saved by R. Unpack it, or in R save the table with write.csv.",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd": f"an archive. {_UNPACK}",
    rb"RD[XA][23]\n|X\n\x00\x00": "saved by R, in a format that can run code. In R, save the table with write.csv.",
    rb"\x80[\x02-\x05]": "a Python pickle, which can run code. Save the table as CSV or Parquet.",
    rb"SQLite format 3|\x89HDF|ARROW1|\x93NUMPY|MATLAB \d": f"in a binary format that Bootlab doesn't read. {_EXPORT}",
    rb"\x7fELF|MZ\x90\x00": "a program. Choose a file of data.",
    rb"\{\\rtf": "a word processor's document. Copy the table and paste it instead.",
    rb"(?s).{0,400}SPSS PORT FILE": "in SPSS's portable format. Save it from SPSS as .sav.",
    re.escape(_SAS_CATALOG): "a SAS catalog, which holds labels but no data. Load a zip of it and its data file.",
}
_MARKUP = re.compile(rb"\s*<(?:\?xml|!doctype|html|head>|body>|table[ >]|meta |svg )", re.IGNORECASE)
_JSON = re.compile(rb'\s*(?:\[\s*)?\{\s*"[^"\n]*"\s*:|\s*\[\s*\[')
_BINARY_EXTENSIONS = {".xlsx", ".xlsm", ".xlsb", ".ods", ".sav", ".zsav", ".dta", ".sas7bdat", ".xpt", ".parquet"}


def identify(content: bytes) -> str:
    """One of "text", "workbook", "sav", "dta", "sas7bdat", "xport", "sas_zip" and "parquet"."""
    if content.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return _zipped(content)
    for signature, kind in _READABLE.items():
        if content.startswith(signature):
            return kind
    if content.startswith(b"PAR1") and b"\x00" in content[:1000]:
        return "parquet"
    if re.match(rb"[\x68-\x73][\x01\x02]\x01", content):  # Stata before version 13: release, byte order, file type
        return "dta"
    for pattern, what in _REFUSED.items():
        if re.match(pattern, content):
            raise InputError(f"The file is {what}")
    return "text"


def check_plain_text(text: bytes) -> None:
    if _MARKUP.match(text):
        raise InputError(f"The file is a web page or XML, whatever its name. Open it in a spreadsheet. {_EXPORT}")
    if _JSON.match(text):
        raise InputError(f"The file is JSON, which Bootlab doesn't read. {_EXPORT}")


def export_advice(name: str | None) -> str | None:
    """For a file that couldn't be read, and whose name says which program made it."""
    advice = _BY_EXTENSION.get(PurePath(name or "").suffix.lower())
    return advice and f"The file is {advice}"


def promises_binary(name: str | None) -> bool:
    return PurePath(name or "").suffix.lower() in _BINARY_EXTENSIONS


def _zipped(content: bytes) -> str:
    try:
        members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    except (zipfile.BadZipFile, ValueError, NotImplementedError, OverflowError):
        raise InputError("The file is damaged or cut short. Save or download it again.") from None
    check_unpacked(sum(member.file_size for member in members))
    names = {member.filename.lower().replace("\\", "/") for member in members}
    if names & {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}:
        return "workbook"
    if any(name.endswith(".sas7bcat") for name in names):
        return "sas_zip"
    if names & {"internal.sqlite", "analyses.json", "jaspanalyses.json"}:
        raise InputError(f"The file is {_JASP}")
    if {"xdata.json", "data.bin"} <= names:
        raise InputError(f"The file is {_JAMOVI}")
    if "document.json" in names and any(name.startswith("data/") for name in names):
        raise InputError(f"The file is {_PRISM}")
    if any(name.startswith(("word/", "ppt/", "index/")) for name in names):
        raise InputError(f"The file is a Word, PowerPoint or Apple document. {_EXPORT}")
    raise InputError(f"The file is a zip archive. {_UNPACK}")
