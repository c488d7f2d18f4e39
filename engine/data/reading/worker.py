"""Unpacks one binary file, in a process of its own. Run by `isolated.py`; it imports nothing else of Bootlab.

The request is JSON in argv and the file is on standard input. The answer is a line of JSON and then the cells.
Each library is imported where it is needed, because start-up is most of the time that a small file takes.
"""

import datetime
import io
import json
import re
import sys
import zipfile
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import islice
from typing import Any
from xml.etree import ElementTree

Answer = tuple[dict[str, Any], Any]

_COVER = re.compile(r"(?i)index|(table of )?contents?|toc|cover( ?(page|sheet))?|notes?|read ?me|about|info|metadata")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufeff\u200b]")
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})(\d+)"[^>]*(?<!/)>')
_MOST_SEARCHED = 10 * 2**20  # bytes of a sheet; a larger one is no small table
_MOST_SPANNED = 8_000_000  # cells, of 32 bytes each


class _Refusal(Exception):
    """Its text is for the user."""


def _too_large(rows: int, columns: int, request: dict[str, Any]) -> bool:
    return bool(rows > request["rows"] or columns > request["columns"] or rows * columns > request["cells"])


def workbook(content: bytes, request: dict[str, Any]) -> Answer:
    """One sheet's cells as text, row by row, each followed by the unit separator."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names, wanted = [sheet.name for sheet in sheets], request["sheet"]
    strays = _far_cells(content)

    def load(name: str) -> Any:
        if name in strays:
            raise _Refusal(
                f"In sheet “{name}”, cell {strays[name]} lies far from the table. Delete any such stray cells, "
                "or copy the table to a new workbook."
            )
        return book.get_sheet_by_name(name)

    if wanted is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        sheet = _first_table(map(load, sorted(visible or names, key=lambda name: bool(_COVER.fullmatch(name.strip())))))
    elif wanted in names or wanted in range(1, len(names) + 1):
        sheet = load(wanted if wanted in names else names[wanted - 1])
    else:
        return {"sheets": names, "sheet": None}, b""
    left = (sheet.start or (0, 0))[1]
    facts = {"sheets": names, "sheet": sheet.name, "rows": sheet.height, "columns": sheet.width, "lines": []}
    if not sheet.start or _too_large(min(sheet.height, 1), sheet.width, request):
        return facts, b""

    # Cells merged down a column show one value for all their rows, but store it only in the first.
    merged = defaultdict(list)
    for (first, j), (last, k) in sheet.merged_cell_ranges or ():
        if j == k and first < last and 0 <= j - left < sheet.width:
            merged[first].append((j - left, last))
    carried: dict[int, tuple[Any, int]] = {}
    lines, copied, cells = [], 0, io.BytesIO()
    for i, row in enumerate(sheet.iter_rows()):  # from the sheet's first row, and the table's first column
        if carried or i in merged:
            carried = {j: (value, last) for j, (value, last) in carried.items() if last >= i}
            for j, (value, _) in carried.items():
                row[j], copied = value, copied + 1
            carried |= {j: (row[j], last) for j, last in merged.get(i, ()) if row[j] != ""}
        if row.count("") < len(row):
            lines.append(i + 1)
            cells.write(("\x1f".join(map(_as_text, row)) + "\x1f").encode(errors="replace"))
            if cells.tell() > request["bytes"] or _too_large(len(lines), sheet.width, request):
                return {"unpacked": cells.tell(), "rows": len(lines), "columns": sheet.width}, b""
    found = {"rows": len(lines), "lines": lines, "merged": copied, "errors": _count_errors(content)}
    return facts | found, cells.getbuffer()


def _far_cells(content: bytes) -> dict[str, str]:
    """By sheet of an xlsx, the cell that makes it span a vast empty area, for which calamine would take room."""
    archive = zipfile.ZipFile(io.BytesIO(content)) if content.startswith(b"PK") else None
    if archive is None or not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(archive.namelist()):
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    parts = {link.get("Id"): "xl/" + link.get("Target", "").removeprefix("/xl/") for link in links}
    far = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).findall(".//{*}sheet"):
        part = parts.get(next((value for key, value in sheet.items() if key.endswith("}id")), None))
        if part not in archive.namelist() or archive.getinfo(part).file_size > _MOST_SEARCHED:
            continue
        found = [(letters.decode(), int(row)) for letters, row in _FILLED_CELL.findall(archive.read(part))]
        numbers = {letters: sum(26**k * (ord(c) - 64) for k, c in enumerate(letters[::-1])) for letters in dict(found)}
        if found and max(numbers.values()) * max(row for _, row in found) > max(_MOST_SPANNED, 20 * len(found)):
            far[sheet.get("name", "")] = "{}{}".format(*max(found, key=lambda cell: numbers[cell[0]] * cell[1]))
    return far


def _first_table(sheets: Iterable[Any]) -> Any:
    """The first sheet with a column of numbers or a block of words, or else the one with most in it."""
    best, most = None, -1
    for sheet in sheets:
        rows = list(islice(sheet.iter_rows(), (sheet.start or (0, 0))[0] + 200)) if sheet.start else []
        for column in zip(*rows, strict=False):
            cells = [cell for cell in column if cell != ""]
            numbers = sum(not isinstance(cell, str) or bool(re.fullmatch(r"-?\d[\d.,]*", cell)) for cell in cells)
            if numbers >= 5 or (numbers >= 2 and 2 * numbers > len(cells)):
                return sheet
        widths = [len(row) - row.count("") for row in rows]
        if sum(width > 2 for width in widths) > 4 or sum(width > 1 for width in widths) > 19:
            return sheet
        if sum(widths) > most:
            best, most = sheet, sum(widths)
    return best


def _as_text(cell: object) -> str:
    if isinstance(cell, str):
        return cell if cell.isprintable() else _CONTROLS.sub("", cell)
    if isinstance(cell, bool):
        return "TRUE" if cell else "FALSE"
    if isinstance(cell, int | float):
        return "\x01" + repr(cell).removesuffix(".0")  # the mark is cells.STORED
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(abs(cell.total_seconds()), 3), 60)
        clock = f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:06.3f}".removesuffix(".000")
        return "-" + clock if cell.days < 0 else clock
    return str(cell)


def _count_errors(content: bytes) -> int:
    """calamine gives a cell like #DIV/0! as empty, so such cells are counted in the XML of xlsx and ods."""
    if not content.startswith(b"PK"):
        return 0
    count, archive = 0, zipfile.ZipFile(io.BytesIO(content))
    for name in archive.namelist():
        if re.fullmatch(r"xl/worksheets/[^/]+[.]xml|content[.]xml", name):
            xml = archive.read(name)
            count += xml.count(b' t="e"') + xml.count(b':value-type="error"')
    return count


def statistical(content: bytes, request: dict[str, Any]) -> Answer:
    """An SPSS, Stata or SAS file, with its codes as stored and the labels and missing codes beside them."""
    import pyarrow as pa
    import pyreadstat

    kind, catalog = request["kind"], None
    if kind == "sas_zip":
        archive = zipfile.ZipFile(io.BytesIO(content))
        names = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
        data, catalogs = ([n for n in names if n.lower().endswith(end)] for end in (".sas7bdat", ".sas7bcat"))
        if len(data) != 1 or len(catalogs) != 1:
            return {"refusal": "The zip must hold one .sas7bdat file and one .sas7bcat catalog."}, b""
        kind, content, catalog = "sas7bdat", archive.read(data[0]), archive.read(catalogs[0])
    if kind == "xport" and len(content) % 80:
        raise ValueError("a transport file is made of whole records, and readstat would not miss the rest")
    read = getattr(pyreadstat, f"read_{kind}")
    options = {"output_format": "dict", "encoding": request["encoding"], "disable_datetime_conversion": True}
    meta = read(io.BytesIO(content), metadataonly=True, **options)[1]
    if _too_large(meta.number_rows or 0, meta.number_columns, request):
        return {"rows": meta.number_rows or 0, "columns": meta.number_columns}, b""
    options |= {} if kind == "xport" else {"user_missing": True}
    columns, meta = read(io.BytesIO(content), **options)

    labels = meta.variable_value_labels
    if catalog is not None:
        formats = pyreadstat.read_sas7bcat(io.BytesIO(catalog), output_format="dict")[1].value_labels
        formats = {_stem(form): codes for form, codes in formats.items()}
        used = {name: _stem(form) for name, form in meta.variable_to_label.items()}
        labels = {name: formats[form] for name, form in used.items() if form in formats}
    tagged = {}
    for name, values in list(columns.items()):  # Stata's .a and SAS's .A come as letters among the numbers
        if meta.readstat_variable_types[name] != "string" and meta.missing_user_values.get(name):
            tagged[name] = Counter(value for value in values if isinstance(value, str))
            columns[name] = [None if isinstance(value, str) else value for value in values]
        if meta.readstat_variable_types[name] == "float" and pa.infer_type(columns[name]) == pa.float64():
            columns[name] = pa.array(columns[name], pa.float32())
    facts = {"labels": {name: list(codes.items()) for name, codes in labels.items()}, "tagged": tagged}
    return _packed(
        pa.table(dict(columns)),
        facts | {"ranges": meta.missing_ranges, "formats": meta.original_variable_types},
        request,
    )


def _stem(form: str) -> str:
    """A SAS format's name without its width, as VITAL from VITAL8."""
    return form.rstrip("0123456789.").upper()


def parquet(content: bytes, request: dict[str, Any]) -> Answer:
    import pyarrow as pa
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(content))
    meta = file.metadata
    size = sum(meta.row_group(i).total_byte_size for i in range(meta.num_row_groups))
    if _too_large(meta.num_rows, len(file.schema_arrow), request) or size > request["bytes"]:
        return {"rows": meta.num_rows, "columns": len(file.schema_arrow), "unpacked": size}, b""
    batches, size = [], 0
    for batch in file.iter_batches(batch_size=8192, use_threads=False):  # repeated values unpack past the stated size
        batches.append(batch)
        if (size := size + batch.nbytes) > request["bytes"]:
            return {"unpacked": size}, b""
    return _packed(pa.Table.from_batches(batches, file.schema_arrow), {}, request)


def _packed(table: Any, facts: dict[str, Any], request: dict[str, Any]) -> Answer:
    import pyarrow as pa

    facts |= {"rows": table.num_rows, "columns": table.num_columns, "unpacked": table.nbytes}
    if _too_large(table.num_rows, table.num_columns, request) or table.nbytes > request["bytes"]:
        return facts, b""
    table = table.combine_chunks().replace_schema_metadata()
    table.validate(full=True)
    sink = pa.BufferOutputStream()
    with pa.ipc.new_stream(sink, table.schema) as stream:
        stream.write_table(table)
    return facts, sink.getvalue()


def main() -> None:
    request = json.loads(sys.argv[1])
    unpack = {"workbook": workbook, "parquet": parquet}.get(request["kind"], statistical)
    try:
        facts, cells = unpack(sys.stdin.buffer.read(), request)
    except _Refusal as error:
        facts, cells = {"refusal": str(error)}, b""
    except ImportError as error:
        facts, cells = {"refusal": f"Reading this format needs {error.name}. Install Bootlab's requirements."}, b""
    except Exception as error:  # the libraries raise many types, and all mean that the file is at fault
        facts, cells = {"failure": f"{type(error).__name__}: {error}"}, b""
    sys.stdout.buffer.write(json.dumps(facts, default=str).encode() + b"\n")
    sys.stdout.buffer.write(cells)


if __name__ == "__main__":
    main()
