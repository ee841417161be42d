"""Optional dependencies."""

from typing import Any

from trollsign._base import lazy
from trollsign.exceptions import MissingExtraError


def require(module: str, extra: str) -> Any:
    """Import an optional dependency, or say which extra brings it."""
    try:
        return lazy.module(module)
    except ImportError as error:
        if module == "polars":
            raise MissingExtraError("this needs polars; run: pip install polars") from error
        raise MissingExtraError(
            f"this needs {module.split('.')[0]}, which comes with the extra trollsign[{extra}]. "
            f'In a checkout of trollsign, run: pip install ".[{extra}]"'
        ) from error
