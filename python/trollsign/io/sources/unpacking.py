"""Opens archives down to the one edge file."""

import re
import tarfile
import zipfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any, NamedTuple

from trollsign._base.saving import MANIFEST
from trollsign.exceptions import InputError, TrollsignError
from trollsign.io.sources.limits import shortage
from trollsign.io.sources.streams import DAMAGE, Stream, decompressed

Part = str | int | None

_MAX_LAYERS = 8
#: What comes with a data set, or is left beside it by a file manager or by Excel, and
#: holds none of its edges.
SIDE_FILE = re.compile(
    r"(?i)(?:^|/)(?:__MACOSX/|_SUCCESS$|"
    r"(?:desktop\.ini|(?:eh)?thumbs\.db|icon\r)$|"
    r"(?:\.[^./]|~\$|readme|licen[cs]e|citation|meta\.|ent\.|rel\.)[^/]*$)|/$"
)
_ZIP_MARKS = {MANIFEST: "saved", "xl/workbook.xml": "xlsx", "format.npy": "npz"}


class Content(NamedTuple):
    """What is left of a file once it is unpacked."""

    stream: Stream
    #: `innermost_content` leaves this empty, unless the members of a zip file show the format.
    format: str
    #: Closes whatever was opened on the way.
    stack: ExitStack
    #: Whether `part` was spent on choosing a member of an archive, or could have been.
    chose_member: bool
    #: `part`, if it may still be meant for the content.
    part: Part


def _listed(names: list[str]) -> str:
    return ", ".join(map(repr, names[:5])) + ", ..." * (len(names) > 5)


def _is_called(name: str, part: Part) -> bool:
    """NumPy adds a suffix to the name of each array that it saves in an archive."""
    return part is not None and f"/{name}".endswith((f"/{part}", f"/{part}.npy"))


def _not_found(part: Part, names: list[str]) -> InputError:
    if not names:
        return InputError("the archive holds no edge file", code="no_edges")
    if part is None:
        return InputError(
            f"the archive holds several files ({_listed(names)}); choose one with `part=`, by its "
            "name or its position from 0, or unpack it and pass those to read",
            code="several_parts",
            option="part",
        )
    return InputError(
        f"`part=` is {part!r}, but the files in the archive are {_listed(names)}",
        code="no_such_part",
        option="part",
    )


def _zip_member(names: list[str], part: Part) -> tuple[str, Part]:
    """The member to read, and `part` if it may be meant for that member's content."""
    candidates = [name for name in names if not SIDE_FILE.search(name)]
    if isinstance(part, int) and part < len(candidates):
        return candidates[part], part if len(candidates) == 1 else None
    called = [name for name in names if name == part] or [
        name for name in names if _is_called(name, part)
    ]
    if len(called) == 1:
        return called[0], None
    if len(candidates) != 1:
        raise _not_found(None if called else part, called or candidates)
    return candidates[0], part


def _tar_files(archive: tarfile.TarFile, part: Part) -> Iterator[tarfile.TarInfo]:
    for item in archive:
        if item.isfile() and (_is_called(item.name, part) or not SIDE_FILE.search(item.name)):
            yield item


@contextmanager
def _tar_member(stream: Stream, part: Part) -> Iterator[Stream]:
    """A tar file is read once, so a rival of the member shows only afterwards."""
    file: Any = stream
    with tarfile.open(fileobj=file, mode="r|", bufsize=1 << 16) as archive:
        members, passed = _tar_files(archive, part), []
        for at, chosen in enumerate(members):
            if part in (None, at) or _is_called(chosen.name, part):
                break
            passed.append(chosen.name)
        else:
            raise _not_found(part, passed)

        def check_rivals() -> None:
            rivals = [item.name for item in members if part is None or _is_called(item.name, part)]
            if rivals and part not in (at, chosen.name):
                raise _not_found(None, [chosen.name, *rivals])

        content: Any = archive.extractfile(chosen)
        try:
            yield Stream(content.read)
        except InputError:
            # A second file is the likelier cause of whatever went wrong in the first.
            check_rivals()
            raise
        check_rivals()
    # The checksum of a compressed archive stands after the last member.
    while stream.read():
        pass


def innermost_content(stream: Stream, stack: ExitStack, part: Part) -> Content:
    """Open every layer of compression and every archive."""
    origin, chose_member, kind = stream, False, ""
    for _ in range(_MAX_LAYERS):
        stream.origin = None if stream is origin else origin
        if (inner := decompressed(stream)) is not None:
            stream = inner
        elif stream.peek(263)[257:] in (b"ustar\0", b"ustar "):
            stream = stack.enter_context(_tar_member(stream, part))
            chose_member, part = chose_member or part is not None, None
        elif stream.peek(4) in (b"PK\x03\x04", b"PK\x05\x06"):
            archive = stack.enter_context(zipfile.ZipFile(stream.as_file(stack)))
            names = archive.namelist()
            if kind := next((kind for mark, kind in _ZIP_MARKS.items() if mark in names), ""):
                break
            member, left = _zip_member(names, part)
            chose_member, part = chose_member or part == 0 or left != part, left
            stream = Stream(stack.enter_context(archive.open(member)).read)
        else:
            break
    else:
        raise InputError(f"it is packed more than {_MAX_LAYERS} times over", code="too_large")
    if kind and kind != "saved":
        stream.check_expansion(
            sum(entry.file_size for entry in archive.infolist()), "export it as CSV"
        )
    return Content(stream, kind, stack, chose_member, part)


@contextmanager
def named(name: str) -> Iterator[None]:
    """Any fault within the block is reported with the file's name."""
    try:
        yield
    except InputError as error:
        # The message of an error that has a line starts with that line.
        joint = ": " if error.line is None else ", "
        error.args, error.path = (f"{name}{joint}{error}",), error.path or name
        raise
    except (MemoryError, *DAMAGE) as error:
        if (lack := shortage(error)) is not None:
            raise type(lack)(f"{name}: {lack}", code=lack.code, path=name) from error
        if isinstance(error, TrollsignError):
            raise
        raise InputError(
            f"{name}: the file is damaged or cut short ({error})", code="damaged_file", path=name
        ) from error
