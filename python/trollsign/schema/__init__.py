"""What the columns of a table mean: their roles, the codes of the signs and the unit of time."""

from trollsign.schema._schema import Column, Schema
from trollsign.schema._times import TimeFormat

__all__ = ["Column", "Schema", "TimeFormat"]
