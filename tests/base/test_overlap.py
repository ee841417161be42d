"""Items are used in order while later ones are made, and never after a failure."""

import pytest

from support import threaded
from trollsign._base.overlap import overlap


@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize("bad", [0, 4, 8, 9])
def test_the_first_failure_is_raised_and_no_later_item_is_used(threads, bad):
    used = []

    def use(item):
        used.append(item)
        if item >= bad:
            raise ValueError(f"item {item}")

    with threaded(threads), pytest.raises(ValueError, match=f"item {bad}"):
        overlap(range(10), use, is_long=True)
    assert used == list(range(bad + 1))
