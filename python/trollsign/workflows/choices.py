"""The values that each option takes, for a command line or a form that offers them."""

from collections.abc import Mapping
from types import MappingProxyType

from trollsign._paper import tables
from trollsign._registry import MODELS, RATING_MODELS
from trollsign.evaluation._protocols import PROTOCOL_NAMES
from trollsign.graph._builder import DUPLICATES
from trollsign.io._read import FORMATS
from trollsign.models._blc import FEATURES, OBJECTIVES
from trollsign.models._samplers import DRAWS

CHOICES: Mapping[str, tuple[str, ...]] = MappingProxyType(
    {
        "draws": tuple(DRAWS),
        "duplicates": tuple(DUPLICATES),
        "features": tuple(FEATURES),
        "format": tuple(FORMATS),
        "missing_ids": ("error", "drop"),
        "model": tuple(MODELS | RATING_MODELS),
        "objective": tuple(OBJECTIVES),
        "paper_dataset": tables.DATASETS,
        "paper_method": tables.METHODS,
        "protocol": tuple(PROTOCOL_NAMES),
    }
)
