"""A sign column whose name means hostile, such as `is_toxic`, where true is a negative sign."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.schema._column_names import plainly_names_signs, words_of
from trollsign.schema._column_values import FALSE, TRUE, are_flags, distinct
from trollsign.schema._notes import Note
from trollsign.schema._sign_codes import SignCodes

_HOSTILE = re.compile(
    r"(?:is|was|has)?(?:"
    r"hostil(?:e|ity)|toxic(?:ity)?|abus(?:e|ive)|flagged|spam(?:my|mer)?|troll(?:ing)?"
    r"|hate(?:ful|speech)?|harass(?:ment|ing|ed)?|offensive|insult(?:ing)?|threat(?:ening)?"
    r"|obscene|profan(?:e|ity)|rude|uncivil|incivility|aggress(?:ive|ion)|attack"
    r"|(?:cyber)?bully(?:ing)?|racis[tm]|sexis[tm]|harmful|malicious|fraud(?:ulent)?|scam"
    r"|vandal(?:ism)?|reverted|reported|blocked|banned|muted|rejected|complaint"
    r"|negative|dislike[ds]?|downvoted?|thumbs?down|distrust(?:ed|s)?|disagree[ds]?"
    r"|oppose[ds]?|enemy|foe|unfriendly|conflict|bad"
    r")(?:flag|label|score)?"
)
#: Words that may follow a hostile one and leave its meaning as it is.
_NEUTRAL_ENDINGS = {
    *("flag", "label", "score", "prob", "probability", "level", "rating", "pred", "binary"),
    *("comment", "reply", "message", "review", "post", "content", "language", "speech", "edge"),
}
#: Words that undo a hostile one, as in `not_toxic` and `trust_distrust`.
_OPPOSITES = {
    *("not", "non", "no", "never", "anti", "or", "vs"),
    *("friend", "friendly", "trust", "like", "positive", "good", "agree", "support", "upvote"),
}


class Polarity(NamedTuple):
    """How the cells of the sign column become signs."""

    codes: SignCodes | None
    midpoint: float | None
    #: Whether the values above the midpoint are the negative ones.
    inverted: bool = False


def names_hostility(name: str) -> bool:
    """Whether true, or a high value, means hostile in a column of this name."""
    words = words_of(name)
    while len(words) > 1 and (words[-1] in _NEUTRAL_ENDINGS or words[-1].isdecimal()):
        words.pop()
    if not _OPPOSITES.isdisjoint(words):
        return False
    return any(_HOSTILE.fullmatch("".join(words[start:])) for start in range(len(words)))


def _flag_codes(unknown: tuple[str, ...]) -> SignCodes:
    """Codes that make true negative. The values that the user calls unknown stay so."""
    positive, negative = (
        [value for value in values if _core.rating(value, (unknown, (), ())) != 1 or not unknown]
        for values in (FALSE, TRUE)
    )
    undecided = {"?", "unknown", "neutral"}
    return SignCodes(tuple(positive), tuple(negative), (*unknown, *sorted(undecided - {*unknown})))


def _note(name: str, meaning: str, notes: list[str]) -> None:
    notes.append(
        Note(
            f"since the sign's column is called {name!r}, {meaning} "
            "(see `positive=` and `negative=`).",
            "hostile_name",
            "negative",
        )
    )


def _refuse_unclear(name: str, numbers: list[float]) -> InputError:
    low, high = min(numbers), max(numbers)
    if {*numbers} <= {-1, 0, 1}:
        return InputError(
            f"the column {name!r} holds -1, so its name leaves open which value is hostile. If 1 "
            "is, pass `negative=1` `positive=-1` `unknown=0`; if -1 is, swap the first two.",
            code="unclear_polarity",
            option="negative",
            suggestion={"negative": 1, "positive": -1, "unknown": 0},
        )
    middle = 0.5 if low >= 0 and high <= 1 else 0 if low < 0 else (low + high) / 2
    return InputError(
        f"the column {name!r} seems to measure hostility, from {low:g} to {high:g}. Pass the "
        f"value above which an edge is negative, such as `midpoint={middle:g}`.",
        code="unclear_polarity",
        option="midpoint",
        suggestion={"midpoint": middle},
    )


def _note_flags(name: str, known: list[str], midpoint: float | None, notes: list[str]) -> None:
    """Say which flag is negative, since the name may mean hostile in a way that is not known."""
    if plainly_names_signs(name) or not are_flags(known):
        return
    if not any(map(_is_number, known)):
        meaning = "false was taken as negative and true as positive"
    elif midpoint == 0.5:
        meaning = "0 was taken as negative and 1 as positive"
    else:
        return
    text = f"in the column {name!r}, {meaning} (see `positive=` and `negative=`)."
    notes.append(Note(text, "flag_polarity", "negative"))


def _is_number(cell: str) -> bool:
    return re.fullmatch(r"[-+]?[.,]?\d[-\d.,eE]*", cell) is not None


def polarity(
    name: str,
    cells: Sequence[str],
    codes: SignCodes | None,
    midpoint: float | None,
    notes: list[str],
    *,
    was_chosen: bool = False,
) -> Polarity:
    """How to read the sign column called `name`, which starts with `cells`.

    The user's own `positive=` and `negative=` always stand, and so do words such as `friendly`.
    So do negative numbers, in a column that `was_chosen` as the sign by the user.
    """
    as_given = Polarity(codes, midpoint)
    if codes is not None and codes.closed:
        return as_given
    ratings = {cell: _core.rating(cell, codes) for cell in distinct(cells)}
    known = [cell for cell, rating in ratings.items() if rating is None or not math.isnan(rating)]
    if not names_hostility(name):
        _note_flags(name, known, midpoint, notes)
        return as_given
    numbers = [ratings[cell] or 0 for cell in known if _is_number(cell)]
    is_flag = not known or are_flags(known)
    # With a midpoint, a column that starts with 0 and 1 may go on with other numbers.
    if is_flag and (midpoint is None or (known and not numbers)):
        true, false = ("1", "0") if numbers else ("true", "false")
        _note(name, f"{true} was taken as negative and {false} as positive", notes)
        return Polarity(_flag_codes(() if codes is None else codes.unknown), None)
    if midpoint is not None:
        if numbers or not known:
            _note(name, f"values above {midpoint:g} were taken as negative", notes)
        return Polarity(codes, midpoint, inverted=True)
    if not numbers:
        return as_given
    if not was_chosen or min(numbers) >= 0:
        raise _refuse_unclear(name, numbers)
    text = (
        f"in the column {name!r}, values below 0 were taken as negative, as they are written. If "
        "the high ones are hostile, pass `midpoint=0`."
    )
    notes.append(Note(text, "hostile_name", "midpoint"))
    return as_given
