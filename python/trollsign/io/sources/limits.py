"""How far a small file may expand, and what running out of memory or disk is called."""

import errno
import re
import tempfile

from trollsign.exceptions import InputError, OutOfMemoryError, OutputError, TrollsignError

#: Content that is held whole may always reach this size, or `MAX_RATIO` times its file's.
ALWAYS_ALLOWED = 256 << 20
MAX_RATIO = 500

_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
#: The words of zstd, expat, zlib and Arrow, which raise their usual errors for it.
_NO_MEMORY = re.compile(
    r"Allocation error|^out of memory|^Error -4 while|std::bad_alloc|Failed to launch worker thread"
)


def allowed_size(packed: int) -> int:
    return max(ALWAYS_ALLOWED, MAX_RATIO * packed)


def check_expansion(expanded: int, packed: int, advice: str) -> None:
    """Refuse `expanded` bytes that come from only `packed`."""
    if expanded > allowed_size(packed):
        raise InputError(
            f"its {packed:,} bytes would expand beyond the limit, which is "
            f"{ALWAYS_ALLOWED >> 20} MiB or {MAX_RATIO} times a file's size, whichever is more. "
            f"If you trust the file, {advice}."
        )


def shortage(error: BaseException) -> TrollsignError | None:
    """The error to raise if `error` means that memory or disk ran out."""
    code = getattr(error, "errno", None)
    if isinstance(error, MemoryError) or code == errno.ENOMEM or _NO_MEMORY.search(str(error)):
        return OutOfMemoryError("there is not enough memory to read it")
    if code in _NO_ROOM:
        return OutputError(
            f"there is no space left on the disk for a temporary copy in {tempfile.gettempdir()}. "
            "Free some, or set TMPDIR to a folder with more room."
        )
    return None
