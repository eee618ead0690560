"""A file of results as sheets of cells. Only its values are read: nothing in it is run."""

import io
import os
import re
import struct
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from ...solve.errors import KinematicsError
from ..words import code
from .text_cells import Row, cells_of, text_rows

MOST_BYTES, MOST_CELLS = 64_000_000, 5_000_000
SAVE_AS = "Save the table as CSV or XLSX."
Arrays = dict[str, np.ndarray]


def read(results: Any) -> dict[str, list[Row]] | Arrays:
    """The rows of each sheet, or else each named array."""
    if isinstance(results, str | os.PathLike):
        try:
            with Path(results).expanduser().open("rb") as file:
                check_size(size := os.fstat(file.fileno()).st_size, MOST_BYTES, "bytes")
                return read(file.read() if size else file)  # a pipe has no size
        except (OSError, UnicodeError) as error:
            reason = getattr(error, "strerror", None) or "it is not a file's name"
            raise KinematicsError(f"{code(results)} cannot be opened: {reason}.") from None
    if hasattr(results, "read"):
        data = results.read(MOST_BYTES + 1)
        return read(data.encode() if isinstance(data, str) else data)
    if isinstance(results, bytes | memoryview):
        return from_bytes(bytes(results))
    if hasattr(results, "reset_index"):  # a DataFrame, whose index may be the crank angle
        counted = results.index.name is None and list(results.index) == list(range(len(results)))
        results = results if counted else results.reset_index(allow_duplicates=True)
    if hasattr(results, "items") or isinstance(results, np.ndarray | list):
        return named_arrays(results)
    raise KinematicsError(
        f"results must be a file's name, a dict of arrays or a DataFrame; got {code(results)}."
    )


def check_size(size: int, most: int, what: str) -> None:
    if size > most:
        raise KinematicsError(
            f"The results are too large: the limit is {most:,} {what}. One turn's rows are enough."
        )


def from_bytes(data: bytes) -> dict[str, list[Row]] | Arrays:
    """Contents decide the format, since names often mislead."""
    check_size(len(data), MOST_BYTES, "bytes")
    if data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"\x89PNG", b"\xff\xd8\xff")):
        raise KinematicsError(f"This is an old or locked workbook, a PDF or a picture. {SAVE_AS}")
    if data.startswith(b"MATLAB 7.3"):
        raise KinematicsError("This MAT file is of version 7.3. Save it again with `save -v7`.")
    if data[124:128] in (b"\x00\x01IM", b"\x01\x00MI"):
        reader, kind = mat_arrays, "MAT file"
    elif data.startswith(b"PK\x03\x04"):
        reader, kind = workbook_rows, "XLSX workbook"
    else:
        return {"": text_rows(data, MOST_CELLS)}
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and charts, which we skip
            return reader(data)
    except KinematicsError:
        raise
    except Exception as error:  # a damaged file makes these readers raise almost anything
        raise KinematicsError(f"This file is damaged, or is no {kind}. {SAVE_AS}") from error


def workbook_rows(data: bytes) -> Any:
    from openpyxl import load_workbook

    parts = zipfile.ZipFile(io.BytesIO(data)).infolist()
    check_size(sum(part.file_size for part in parts), MOST_BYTES, "bytes unpacked")
    sheets: dict[str, list[Row]] = {}
    count = 0
    for sheet in load_workbook(io.BytesIO(data), read_only=True, data_only=True).worksheets:
        sheet.reset_dimensions()  # the stated ones are often wrong
        rows = []
        for row in sheet.iter_rows(values_only=True):
            check_size(count := count + len(row) + 1, MOST_CELLS, "cells")
            rows.append(row)
        sheets[sheet.title] = cells_of(rows)
    return sheets


def mat_arrays(data: bytes) -> Any:
    from scipy.io import loadmat

    at, size, form = 128, 0, "<II" if data[126:128] == b"IM" else ">II"
    while at + 8 <= len(data):  # each variable is compressed by itself
        kind, length = struct.unpack_from(form, data, at)
        part, at = data[at + 8 : at + 8 + length], at + 8 + length
        size += len(zlib.decompressobj().decompress(part, MOST_BYTES + 1) if kind == 15 else part)
        check_size(size, MOST_BYTES, "bytes unpacked")
    variables = loadmat(io.BytesIO(data), simplify_cells=True)
    return named_arrays({name: x for name, x in variables.items() if not name.startswith("__")})


def named_arrays(given: Any) -> Arrays:
    arrays: Arrays = {}
    count = 0
    for name, values in flattened("", given):
        check_size(count := count + values.size, MOST_CELLS, "cells")
        while name in arrays:
            name += " "
        arrays[name] = values
    return arrays


def flattened(name: str, given: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The columns in a struct, a matrix or a vector. Anything else holds none."""
    if isinstance(given, np.ndarray) and given.dtype.names:
        given = {field: given[field] for field in given.dtype.names}
    if isinstance(given, Mapping) or hasattr(given, "columns"):
        for key, inner in given.items():
            yield from flattened(re.sub(r"^Unnamed: \d+$", "", str(key)), inner)
        return
    try:
        values = np.atleast_1d(np.squeeze(given))
    except ValueError:  # ragged
        return
    check_size(values.size, MOST_CELLS, "cells")
    if values.ndim == 2:
        for column in values if len(values) < values.shape[1] else values.T:
            # Which link a matrix's column belongs to is left to its values.
            yield from flattened(f"{name} column" if name else "", column)
    elif values.ndim == 1 and values.dtype.kind in "iufc":
        yield name, np.where(values.imag == 0, values.real, np.nan).astype(float)
    elif values.ndim == 1 and values.dtype.kind in "OU":
        cells = [row[0] for row in cells_of([[x] for x in values.tolist()])]
        yield name, np.array([x if isinstance(x, float) else np.nan for x in cells])
