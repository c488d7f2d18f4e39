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
from collections import Counter
from itertools import islice
from typing import Any

Answer = tuple[dict[str, Any], Any]

_COVER = re.compile(r"(?i)index|(table of )?contents?|toc|cover( ?(page|sheet))?|notes?|read ?me|about|info|metadata")
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ufeff\u200b]")


def _too_large(rows: int, columns: int, request: dict[str, Any]) -> bool:
    return bool(rows > request["rows"] or columns > request["columns"] or rows * columns > request["cells"])


def workbook(content: bytes, request: dict[str, Any]) -> Answer:
    """One sheet's cells as text, row by row, each followed by the unit separator."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names, wanted = [sheet.name for sheet in sheets], request["sheet"]
    if wanted is None:
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        sheet = _first_table(book, sorted(visible or names, key=lambda name: bool(_COVER.fullmatch(name.strip()))))
    elif wanted in names or wanted in range(1, len(names) + 1):
        sheet = book.get_sheet_by_name(wanted if wanted in names else names[wanted - 1])
    else:
        return {"sheets": names, "sheet": None}, b""
    top, left = sheet.start or (0, 0)
    facts = {"sheets": names, "sheet": sheet.name, "top": top, "rows": sheet.height, "columns": sheet.width}
    if not sheet.start or _too_large(sheet.height, sheet.width, request):
        return facts, b""

    # Cells merged down a column show one value for all their rows, but store it only in the first.
    merged = [(a - top, b - top, j - left) for (a, j), (b, k) in sheet.merged_cell_ranges or () if j == k and a < b]
    rows, copied, cells = sheet.to_python(), 0, io.BytesIO()
    for first, last, j in merged:
        if 0 <= first < len(rows) and 0 <= j < sheet.width and rows[first][j] != "":
            for row in rows[first + 1 : last + 1]:
                row[j], copied = rows[first][j], copied + 1
    for row in rows:
        cells.write(("\x1f".join(map(_as_text, row)) + "\x1f").encode(errors="replace"))
        if cells.tell() > request["bytes"]:
            return {"unpacked": cells.tell()}, b""
    return facts | {"merged": copied, "errors": _count_errors(content)}, cells.getbuffer()


def _first_table(book: Any, names: list[str]) -> Any:
    """The first sheet with a column of numbers or a block of words, or else the one with most in it."""
    best, most = None, -1
    for name in names:
        sheet = book.get_sheet_by_name(name)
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
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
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
    options = {"output_format": "dict", "encoding": request["encoding"]}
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
    return _packed(pa.table(dict(columns)), facts | {"ranges": meta.missing_ranges}, request)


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
    except ImportError as error:
        facts, cells = {"refusal": f"Reading this format needs {error.name}. Install Bootlab's requirements."}, b""
    except Exception as error:  # the libraries raise many types, and all mean that the file is at fault
        facts, cells = {"failure": f"{type(error).__name__}: {error}"}, b""
    sys.stdout.buffer.write(json.dumps(facts, default=str).encode() + b"\n")
    sys.stdout.buffer.write(cells)


if __name__ == "__main__":
    main()
