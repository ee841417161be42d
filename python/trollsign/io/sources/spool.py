"""Lets an input be read several times, though it be a pipe."""

import os
from contextlib import ExitStack

from trollsign.io.sources.streams import Source, anonymous_file, name_of, open_source
from trollsign.io.sources.unpacking import named


def spooled(path: str, stack: ExitStack) -> Source:
    """`path`, or for a pipe a temporary copy that lasts as long as `stack`. See `rewound`."""
    full = os.path.expanduser(path)
    if path != "-" and (os.path.isfile(full) or os.path.isdir(full)):
        return path
    copy = anonymous_file(stack, name_of(path))
    with named(name_of(path)), ExitStack() as reading:
        for block in open_source(path, reading).blocks():
            copy.write(block)
    return rewound(copy)


def rewound(source: Source) -> Source:
    """What `spooled` gave, ready to be read from its start."""
    if not isinstance(source, str | os.PathLike):
        source.seek(0)
    return source
