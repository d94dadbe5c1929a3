"""Takes the rows that are only formatted out of an xlsx file. Colouring whole columns can leave a million."""

import io
import re
import zipfile
from typing import IO

from factory.tables.grids import MEGABYTE, MOST_UNPACKED_BYTES, is_worksheet

_PIECE = MEGABYTE // 4
_NUMBERED_ROW = re.compile(rb'<row (?:[^>]* )?r="')
_CONTENT = re.compile(rb"<(?!c[ >]|/c>|row |/row>)")  # any tag but those of a row and a cell


def without_blank_rows(data: bytes) -> bytes:
    """The same workbook. Raises `MemoryError` if what is left is still too large."""
    if not data.startswith(b"PK"):
        return data
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        trimmed, room = {}, MOST_UNPACKED_BYTES
        for part in archive.infolist():
            if is_worksheet(part.filename) and part.file_size > _PIECE:
                with archive.open(part) as stream:
                    pieces = _filled_pieces(stream, room)
                size = sum(map(len, pieces))
                room -= size
                if size < part.file_size:
                    trimmed[part.filename] = b"".join(pieces)
        if not trimmed:
            return data
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as copy:
            for name in archive.namelist():
                copy.writestr(name, trimmed.get(name) or archive.read(name))
    return packed.getvalue()


def _filled_pieces(stream: IO[bytes], room: int) -> list[bytes]:
    """Cuts the XML between rows. A piece can go if it is blank and the row after it states its number."""
    pieces, rest = [], b""
    while block := stream.read(_PIECE):
        text = rest + block
        cut = text.rfind(b"<row ", 0, max(text.rfind(b">"), 0))
        piece, rest = (text[:cut], text[cut:]) if cut > 0 else (text, b"")
        if not (piece.startswith(b"<row ") and _NUMBERED_ROW.match(rest)) or _CONTENT.search(piece):
            pieces.append(piece)
            room -= len(piece)
            if room < 0:
                raise MemoryError
    return [*pieces, rest]
