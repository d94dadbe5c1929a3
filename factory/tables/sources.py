"""A file, a folder or a zip to grids. A file's content says what it is, whatever its name ends in."""

import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePosixPath

from factory.tables.delimited import read_text
from factory.tables.encodings import Unsure, decode
from factory.tables.faults import BadInput, printable
from factory.tables.grids import MEGABYTE, MOST_FILE_BYTES, MOST_SHEETS, Budget, Grid, is_worksheet, refusal
from factory.tables.options import Options, Topic
from factory.text import gettext as _

File = tuple[str, bytes]  # its name and content

ENDINGS = (".csv", ".tsv", ".tab", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_BLANK_SHARE = 5  # a sheet may be this many times the limit, if the rest is blank rows, which are never kept
_ZIP, _XLS = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def open_path(path: Path, options: Options) -> list[Grid]:
    try:
        if not path.is_dir():
            return open_files([_load(path)], options)
        paths = [file for file in sorted(path.iterdir()) if _is_table_file(file.name) and file.is_file()]
        budget = Budget()
        return _named_apart([grid for file in paths for grid in _open_member(_load(file), options, budget)])
    except OSError as error:
        message = _("Cannot be read: %(reason)s.") % {"reason": error.strerror or error}
        raise refusal(printable(str(error.filename or path)), message) from None


def open_files(files: Iterable[File], options: Options) -> list[Grid]:
    budget = Budget()
    return _named_apart([grid for name, data in files for grid in _open(name, data, options, budget)])


def check_size(name: str, size: int) -> None:
    if size > MOST_FILE_BYTES:
        message = _("It is larger than the limit of %(most)s MB.") % {"most": MOST_FILE_BYTES // MEGABYTE}
        raise refusal(name, message)


def _load(path: Path) -> File:
    with path.open("rb") as file:
        return path.name, file.read(MOST_FILE_BYTES + 1)


def _is_table_file(name: str) -> bool:
    """Not a hidden file, nor one that Excel or macOS leaves beside the real ones."""
    litter = any(part.startswith((".", "~$", "__MACOSX")) for part in PurePosixPath(name).parts)
    return name.lower().endswith(ENDINGS) and not litter


def _open_member(file: File, options: Options, budget: Budget) -> list[Grid]:
    """A folder may hold a broken file that has nothing to do with us."""
    name = printable(file[0])
    budget.spend(name, unpacked=len(file[1]), sheets=1)
    try:
        return _open(name, file[1], options, budget, packed=True)
    except BadInput as error:
        return [Grid(name, PurePosixPath(name).stem, trouble=error.faults[0])]


def _open(name: str, data: bytes, options: Options, budget: Budget, *, packed: bool = False) -> list[Grid]:
    name = printable(name)
    check_size(name, len(data))
    title = PurePosixPath(name).stem
    if data.startswith((_ZIP, _XLS)):
        from factory.tables.workbooks import read_workbook

        members = _unzip(name, data, budget) if data.startswith(_ZIP) else None
        if members is None or packed:
            grids = read_workbook(name, data, budget)
            for grid in grids:
                grid.name, grid.file = printable(grid.name), name
            return grids
        return [grid for member in members for grid in _open_member(member, options, budget)]
    try:
        text, encoding = decode(name, data, options.answer(Topic.ENCODING, name))
    except Unsure as unsure:
        return [Grid(name, title, trouble=unsure.question)]
    grid = read_text(name, title, text, budget)
    grid.encoding = encoding
    return [grid]


def _unzip(name: str, data: bytes, budget: Budget) -> Iterator[File] | None:
    """The table files of a zip, or None if it is a workbook."""
    import zipfile

    with _unzipping(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    paths = {member.filename.replace("\\", "/").removeprefix("./"): member for member in archive.infolist()}
    if {path.lower() for path in paths} & {"[content_types].xml", "xl/workbook.xml", "content.xml"}:
        sizes = (m.file_size // (_BLANK_SHARE if is_worksheet(m.filename) else 1) for m in archive.infolist())
        budget.spend(name, unpacked=sum(sizes))
        return None
    wanted = sorted(filter(_is_table_file, paths))
    # As in a folder, subfolders such as `old/` are left alone.
    depth = min(
        (path.count("/") for path in wanted if not path.lower().endswith(".txt")), default=MOST_SHEETS
    )
    wanted = [path for path in wanted if path.count("/") <= depth]
    Budget().spend(name, unpacked=sum(paths[path].file_size for path in wanted), sheets=len(wanted))

    def members() -> Iterator[File]:
        for path in wanted:
            if paths[path].flag_bits & 1:
                raise refusal(name, _("It is locked with a password. Save a copy without one."))
            with _unzipping(name), archive.open(paths[path]) as member:
                content = member.read(MOST_FILE_BYTES + 1)
            yield path, content

    return members()


@contextmanager
def _unzipping(name: str) -> Iterator[None]:
    try:
        yield
    except Exception as error:  # zipfile passes on whatever its several decompressors raise
        raise refusal(name, _("It is damaged or incomplete. Save or pack it again.")) from error


def _named_apart(grids: Sequence[Grid]) -> list[Grid]:
    """Options refer to a sheet by name, so `Sheet1` of two workbooks must not share one."""
    several = len({grid.file or grid.name for grid in grids}) > 1
    seen: Counter[str] = Counter()
    for grid in grids:
        if several and grid.file:
            grid.name = f"{grid.file}:{grid.name}"
        seen[grid.name] += 1
        if seen[grid.name] > 1:
            grid.name += f" #{seen[grid.name]}"
    return list(grids)
