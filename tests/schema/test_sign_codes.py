"""Codes mean the same in a column as in a text."""

import numpy as np
import pytest

import trollsign as ts
from trollsign.schema._sign_codes import SignCodes

NAN = np.nan


@pytest.mark.parametrize(
    ("codes", "column", "ratings"),
    [
        ((1, "2", None), [1.0, " 2 ", "1,0", None, NAN, ""], [1, -1, 1, NAN, NAN, NAN]),
        ((1, 2, 9), np.array([2, 9, 1]), [-1, NAN, 1]),
        ((0.1, 0.2, None), np.array([0.2, 0.1], np.float32), [-1, 1]),
        ((["Ähnlich", "b"], "none", "?"), ["äHNLICH", "B", "None", "?"], [1, 1, -1, NAN]),
        ((False, True, None), np.array([True, False]), [-1, 1]),
        ((None, None, [99, "dual"]), [99, "Dual", -2.5, "trust"], [NAN, NAN, -2.5, 1]),
        ((None, None, -1), np.array([-1, 3]), [NAN, 3]),
        ((1, "none", None), ["None", None, 1], [-1, NAN, 1]),
    ],
)
def test_codes_ignore_case_padding_and_type(codes, column, ratings):
    np.testing.assert_array_equal(SignCodes.of(*codes).ratings(column, "signs"), ratings)


def test_no_values_are_no_codes():
    assert SignCodes.of(None, [], None) is None


@pytest.mark.parametrize(
    ("codes", "cause"),
    [((1, "1.0", None), "both"), (("a", None, " A"), "both"), (("", 1, 2), "blank")],
)
def test_bad_codes_are_refused(codes, cause):
    with pytest.raises(ts.InputError, match=cause):
        SignCodes.of(*codes)


def test_the_first_value_without_a_code_is_refused_with_its_position():
    with pytest.raises(ts.InputError, match=r"signs\[11\] is '7'"):
        SignCodes.of(1, 2, None).ratings(np.array([1, 7, -1]), "signs", 10)
