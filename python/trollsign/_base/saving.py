"""The saved-file format: a zip of one JSON manifest and little-endian `.npy` arrays.

Nothing in a file is executed or trusted. A change to what is written raises `VERSION`, and `read`
must go on opening every earlier version.
"""

import json
import math
import os
import struct
import zipfile
from collections.abc import Callable, Mapping
from typing import IO, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from zlib_ng import zlib_ng

from trollsign._base.arrays import blocks
from trollsign._base.output import atomic_output
from trollsign.exceptions import InputError

VERSION = 3
MANIFEST = "trollsign.json"
#: A block is checked while it is still in the cache.
_BLOCK = 1 << 19
#: A zip entry's header ends with the lengths of the two fields between it and the content.
_LOCAL_HEADER = struct.Struct("<26xHH")


class _TooNew(InputError):
    pass


def _is_finite(array: NDArray[Any], blanks: bool) -> bool:
    flat = array.reshape(-1)
    pieces = (flat[block] for block in blocks(len(flat), _BLOCK))
    if blanks:
        return not any(np.isinf(piece).any() for piece in pieces)
    return all(np.isfinite(piece).all() for piece in pieces)


class State(NamedTuple):
    """An object as plain values and arrays."""

    values: dict[str, Any]
    arrays: Mapping[str, NDArray[Any]]
    #: While a file is loaded, the `id` of each array that has been asked for.
    taken: set[int] | None = None

    def array(
        self, name: str, dtype: type | str, *shape: int | None, blanks: bool = False
    ) -> NDArray[Any]:
        """The array `name`, if it has this type and shape, and is finite. `None` is any length.

        With `blanks` it may hold NaN.
        """
        array = self.arrays[name]
        fits = array.ndim == len(shape) and all(
            want in (None, got) for want, got in zip(shape, array.shape, strict=True)
        )
        ensure(fits and array.dtype == dtype, f"{name} has the wrong type or shape")
        if array.dtype.kind == "f":
            ensure(_is_finite(array, blanks), f"{name} is not finite")
        if self.taken is not None:
            self.taken.add(id(array))
        return array

    def nested(self, name: str, part: "State") -> "State":
        """This state with `part` inside it."""
        arrays = {f"{name}/{key}": array for key, array in part.arrays.items()}
        return State(self.values | {name: part.values}, {**self.arrays, **arrays})

    def part(self, name: str) -> "State":
        """The inverse of `nested`."""
        prefix = f"{name}/"
        arrays = {
            key.removeprefix(prefix): a for key, a in self.arrays.items() if key.startswith(prefix)
        }
        return State(self.values[name], arrays, self.taken)


#: Makes a graph or a model from its state.
Restorer: TypeAlias = Callable[[State], object]


def ensure(condition: object, fault: str) -> None:
    if not condition:
        raise ValueError(fault)


def write(path: str | os.PathLike[str], kind: str, state: State) -> None:
    manifest = {"version": VERSION, "kind": kind, "state": state.values, "arrays": [*state.arrays]}
    with atomic_output(path) as file, zipfile.ZipFile(file, "w") as archive:
        archive.writestr(zipfile.ZipInfo(MANIFEST), json.dumps(manifest, indent=1))
        for name, array in state.arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w", force_zip64=True) as member:
                little = np.asarray(array, array.dtype.newbyteorder("<"), order="C")
                np.lib.format.write_array(member, little, (1, 0), allow_pickle=False)


def _empty_array(member: IO[bytes], size: int) -> NDArray[Any]:
    """Room for the array that `member` holds. Unlike `np.load`, never more than its `size`."""
    ensure(np.lib.format.read_magic(member) == (1, 0), "an array has an unknown version")
    shape, fortran, dtype = np.lib.format.read_array_header_1_0(member)
    ensure(dtype.kind in "iuf" and not fortran, "an array has an unknown type")
    ensure(math.prod(shape) * dtype.itemsize == size - member.tell(), "an array has the wrong size")
    return np.empty(shape, dtype)


def _fill(array: NDArray[Any], source: Any, checksum: int) -> int:
    """Read `source` into `array`, and return `checksum` as those bytes continue it."""
    flat = array.reshape(-1).view(np.uint8)
    for block in blocks(len(flat), _BLOCK):
        ensure(source.readinto(flat[block].data) == len(flat[block]), "an array is cut short")
        checksum = zlib_ng.crc32(flat[block].data, checksum)
    return checksum


def _seek_content(file: IO[bytes], entry: zipfile.ZipInfo) -> None:
    """Go to the first byte that `entry` holds."""
    file.seek(entry.header_offset)
    lengths = _LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size))
    file.seek(sum(lengths), os.SEEK_CUR)


def _read_array(file: IO[bytes], archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> NDArray[Any]:
    """A stored array comes straight from `file`, since `zipfile` would copy it twice."""
    with archive.open(entry) as member:
        array = _empty_array(member, entry.file_size)
        if entry.compress_type == zipfile.ZIP_STORED:
            source = file
            _seek_content(file, entry)
        else:
            source = member
            member.seek(0)
        header = source.read(entry.file_size - array.nbytes)
        checksum = _fill(array, source, zlib_ng.crc32(header))
    ensure(checksum == entry.CRC, f"{entry.filename} fails its checksum")
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _restore(file: IO[bytes], restorer_for: Callable[[str], Restorer]) -> object:
    size = file.seek(0, os.SEEK_END)
    with zipfile.ZipFile(file) as archive:
        entries = archive.infolist()
        ensure(archive.getinfo(MANIFEST).file_size < 1 << 20, "the manifest is too large")
        manifest = json.loads(archive.read(MANIFEST))
        version = manifest["version"]
        ensure(type(version) is int and version >= 1, "the version is not valid")
        if version > VERSION:
            raise _TooNew(
                f"it has format version {version}, from a newer trollsign; this one reads up to "
                f"version {VERSION}. Upgrade trollsign."
            )
        # Deflate packs at most 1,032 to 1; we write no compression, but a user's zip tool may.
        ensure(sum(entry.file_size for entry in entries) <= 1032 * size, "the sizes are wrong")
        arrays = {}
        # A zip's directory has no checksum, so the manifest says which arrays there must be.
        for name in dict.fromkeys(manifest["arrays"]):
            arrays[name] = _read_array(file, archive, archive.getinfo(f"{name}.npy"))
    taken: set[int] = set()
    restored = restorer_for(manifest["kind"])(State(manifest["state"], arrays, taken))
    used = {f"{name}.npy" for name, array in arrays.items() if id(array) in taken}
    for name in (entry.filename for entry in entries):
        ensure(
            name in used or not name.endswith(".npy"), f"its manifest does not account for {name}"
        )
    return restored


def read(file: IO[bytes], restorer_for: Callable[[str], Restorer]) -> object:
    """What `file` holds. `restorer_for` is given the kind that it names."""
    try:
        return _restore(file, restorer_for)
    except (MemoryError, _TooNew):
        raise
    except Exception as error:
        cause = f"{error} is missing" if isinstance(error, KeyError) else str(error)
        raise InputError(f"the saved file is damaged: {cause[:200]}") from error
