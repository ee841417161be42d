"""Signs that are in no column, but in a folder's name."""

from collections.abc import Callable

import numpy as np

from trollsign.exceptions import InputError
from trollsign.graph._builder import Builder
from trollsign.io._options import ReadOptions
from trollsign.io._weighted_text import ends_of, ratings_of
from trollsign.io.sources.folders import File
from trollsign.schema import _column_roles
from trollsign.schema._column_roles import ColumnSpec


def partition_sign(file: File, wanted: ColumnSpec) -> str | None:
    """The value of a folder such as `sign=-1`. Spark leaves that column out of the files."""
    for key, value in file.partition:
        for role in ("source", "target"):
            if getattr(wanted, role) == key or (getattr(wanted, role) is None and key == role):
                raise InputError(
                    f"the folders are partitioned by {key!r}, so the files lack the {role}; "
                    "write the table without that partition"
                )
        if isinstance(wanted.sign, str | None) and _column_roles.names_role("sign", [key], wanted):
            return value
    return None


def add_partition(
    builder: Builder, sign: str, options: ReadOptions, add: Callable[[Builder, ReadOptions], None]
) -> None:
    """Give every row the folder's sign, unless the file has signs of its own."""
    if not (is_guess := options.wanted.sign is None):
        options = options._replace(wanted=options.wanted._replace(sign=False))
    own = Builder.for_rows(builder.name, builder.codes)
    own.trims = builder.trims
    add(own, options)
    rows = own.assemble()
    builder.notes += own.notes
    if not rows.signs.any() and not rows.report.zeros:
        if is_guess:
            builder.notes.append("took the signs from the folders' names (see `sign=`).")
        builder.add(*ends_of(rows), np.full(len(rows.signs), sign, object), rows.times)
    elif builder.codes is None and builder.midpoint is None and not rows.report.zeros:
        builder.add(*ends_of(rows), np.where(rows.signs == 0, np.nan, ratings_of(rows)), rows.times)
    else:
        raise InputError(
            "both a column and the folder's name could hold the signs; choose one with `sign=`"
        )
