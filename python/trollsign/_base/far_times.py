"""The one rule for which times are too far from the rest to share an axis with them."""

import numpy as np

from trollsign._base.arrays import Floats


def usual_span(times: Floats) -> tuple[float, float]:
    """The first and the last of `times`, none of which is NaN, without the far-off ones.

    A time is far off if it lies outside the middle 90% by more than twice that span's length.
    """
    low, high = np.quantile(times, [0.05, 0.95], method="nearest").tolist()
    reach = 2 * (high - low)
    usual = times[(times >= low - reach) & (times <= high + reach)]
    return float(usual.min()), float(usual.max())
