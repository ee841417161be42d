"""What the batch baselines share."""

from typing import Any

from trollsign import _checks
from trollsign.models import Model


class Baseline(Model):
    _BLOCK = 1 << 17

    def __init__(self, *, reciprocal: bool = False, seed: int | None = 0) -> None:
        self.reciprocal = reciprocal
        self.seed = seed

    def _checked_params(self) -> dict[str, Any]:
        return {
            "reciprocal": _checks.flag("reciprocal", self.reciprocal),
            "seed": _checks.seed(self.seed),
        }
