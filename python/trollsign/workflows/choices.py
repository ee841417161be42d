"""The values that each option takes, for a command line or a form that offers them."""

from collections import UserDict
from collections.abc import Mapping
from types import MappingProxyType
from typing import Any

from trollsign._base import lazy
from trollsign._registry import MODELS, RATING_MODELS
from trollsign.graph._builder import DUPLICATES, MISSING_IDS
from trollsign.io._read import FORMATS
from trollsign.models._blc import FEATURES, OBJECTIVES
from trollsign.models._samplers import DRAWS


class _Choices(UserDict[str, Any]):
    """A value may be given as `"module:NAME"`, so that only its own command imports that module."""

    def __getitem__(self, option: str) -> tuple[str, ...]:
        values = super().__getitem__(option)
        if isinstance(values, str):
            module, name = values.split(":")
            values = getattr(lazy.module(module), name)
        return tuple(values)

    def __repr__(self) -> str:
        return repr(dict(self))


CHOICES: Mapping[str, tuple[str, ...]] = MappingProxyType(
    _Choices(
        draws=DRAWS,
        duplicates=DUPLICATES,
        features=FEATURES,
        format=FORMATS,
        missing_ids=MISSING_IDS,
        model=MODELS | RATING_MODELS,
        objective=OBJECTIVES,
        paper_dataset="trollsign._paper.tables:DATASETS",
        paper_method="trollsign._paper.tables:METHODS",
        protocol="trollsign.evaluation._protocols:PROTOCOL_NAMES",
    )
)
