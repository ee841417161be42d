"""Which column holds the signs, when the user has not said."""

import math
from collections.abc import Callable, Sequence

from trollsign import _core
from trollsign.exceptions import InputError
from trollsign.schema import _column_names
from trollsign.schema._column_names import best, is_bystander, listed, may_name_signs, only
from trollsign.schema._sign_codes import SignCodes

#: The first cells of a column, by position.
Sample = Callable[[int], Sequence[str]]


def _known(cells: Sequence[str], codes: SignCodes | None = None) -> list[float]:
    ratings = (_core.rating(cell, codes) for cell in set(cells))
    return [rating for rating in ratings if rating is not None and not math.isnan(rating)]


def ratings_in(cells: Sequence[str], codes: SignCodes | None = None) -> list[float] | None:
    """The known ratings among `cells`, or `None` if they are not ratings, or are times."""
    if any(_core.rating(cell, codes) is None for cell in set(cells)):
        return None
    known = _known(cells, codes)
    return None if known and min(known) > 1e8 else known


def _holds_both_signs(cells: Sequence[str]) -> bool:
    return set(_known(cells)) - {0} == {1, -1}


def _holds_flags(cells: Sequence[str]) -> bool:
    return any(cell.casefold() in ("true", "false", "yes", "no") for cell in cells)


def _shown(names: Sequence[str] | None, at: int) -> str:
    return f"the column {names[at]!r}" if names and names[at] else f"column {at} (counting from 0)"


def _overruled(names: Sequence[str] | None, loser: int, winner: int, notes: list[str]) -> int:
    notes.append(
        f"took {_shown(names, winner)} as the sign, since it holds both signs and "
        f"{_shown(names, loser)} does not (see `sign=`)."
    )
    return winner


def unnamed_sign(
    free: Sequence[int], sample: Sample, notes: list[str], codes: SignCodes | None
) -> int:
    """The sign column of a table without names: the first free one, unless another is likelier."""
    if codes is not None and codes.closed:
        return next((at for at in free if _known(sample(at), codes)), free[0])
    cells = sample(free[0])
    if (ratings := ratings_in(cells)) is None and None not in map(_core.rating, cells):
        raise InputError(
            f"column {free[0]} (counting from 0) holds times or ids, not signs. Pass `sign=` "
            "with the position of the signs, or `sign=False` if there are none."
        )
    for at in free[1:] if ratings and min(ratings) >= 0 else ():
        if not {-1.0} <= set(ratings_in(sample(at)) or ()) <= {-1.0, 0.0, 1.0}:
            continue
        if ratings and max(ratings) > 1:
            raise InputError(
                f"there is no header, and the signs could be in column {free[0]} or {at} "
                "(counting from 0). Pass `source=`, `target=` and `sign=`."
            )
        if ratings and min(ratings) == 1 and _holds_both_signs(sample(at)):
            return free[0] if _holds_flags(sample(at)) else _overruled(None, free[0], at, notes)
    return free[0]


def _rivals(names: Sequence[str], chosen: int, free: Sequence[int], sample: Sample) -> list[int]:
    """The columns with both signs, if `chosen` holds only ones, or magnitudes."""
    ratings = ratings_in(sample(chosen))
    if not ratings or min(ratings) < 0 or _column_names.plainly_names_signs(names[chosen]):
        return []
    ones, by_name = set(ratings) == {1}, bool(best("sign", [names[chosen]]))
    if by_name and not ones and not _column_names.names_magnitudes(names[chosen]):
        return []

    def is_rival(at: int) -> bool:
        cells = sample(at)
        if best("sign", [names[at]]) or may_name_signs(names[at]):
            known = _known(cells)
            return min(known, default=0) < 0 < max(known) if ones else _holds_both_signs(cells)
        return ones and _holds_both_signs(cells) and not _holds_flags(cells)

    return [at for at in free if at != chosen and is_rival(at)]


def _by_content(names: Sequence[str], free: Sequence[int], sample: Sample) -> list[int]:
    """The columns that could hold signs, where none has a usual name."""
    rated = [at for at in free if ratings_in(sample(at)) is not None]
    likely = [at for at in free if may_name_signs(names[at]) and _known(sample(at))]
    words = [at for at in likely if _holds_both_signs(sample(at))]
    return [at for at in likely if at in rated] or rated or words


def _by_codes(
    names: Sequence[str], free: Sequence[int], sample: Sample, codes: SignCodes
) -> list[int]:
    """The columns that hold the user's codes, or else those whose names suit."""
    coded = [at for at in free if _known(sample(at), codes)]
    wholly = [at for at in coded if ratings_in(sample(at), codes) is not None]
    named = best("sign", names, [at for at in range(len(names)) if at not in coded])
    kinds = [at for at in wholly or coded or free if may_name_signs(names[at])]
    usual = [at for at in best("sign", names) if at in free]
    return named or (kinds if coded else usual or kinds) or wholly or coded


def _nameless(names: Sequence[str], taken: Sequence[int | None], sample: Sample) -> list[int]:
    """The first column of ratings that follows the ids and that the header leaves out."""
    after = max((at for at in taken if at is not None), default=-1) + 1
    return [at for at in range(after, len(names)) if not names[at] and ratings_in(sample(at))][:1]


def find_sign(
    names: Sequence[str],
    taken: Sequence[int | None],
    sample: Sample,
    notes: list[str],
    codes: SignCodes | None = None,
) -> int | None:
    """The sign column by its name, or else the one column that could hold signs."""
    free = [at for at, name in enumerate(names) if at not in taken and not is_bystander(name)]
    free = [at for at in free if not _column_names.bounds_a_spell(names[at])]
    if codes is not None and codes.closed:
        found = _by_codes(names, free, sample, codes) or _nameless(names, taken, sample)
        if not found and free:
            raise InputError(
                "found none of the values of `positive=` and `negative=` in "
                f"{listed([names[at] for at in free])}. Choose their column with `sign=`."
            )
    else:
        found = best("sign", names, taken) or _by_content(names, free, sample)
        found = found or _nameless(names, taken, sample)
        rivals = [_rivals(names, at, free, sample) for at in found]
        if winners := sorted({at for some in rivals for at in some}):
            loser = next(at for at, some in zip(found, rivals, strict=True) if some)
            standing = {at for at, some in zip(found, rivals, strict=True) if not some}
            winners = sorted(standing.union(winners))
            only("sign", winners, names)
            return _overruled(names, loser, winners[0], notes)
    sign = only("sign", found, names)
    if sign is None and free:
        notes.append(
            f"found no signs in {listed([names[at] for at in free])} "
            "(see `sign=`, `positive=` and `negative=`)."
        )
    elif sign is not None and not (best("sign", [names[sign]]) or may_name_signs(names[sign])):
        notes.append(f"took {_shown(names, sign)} as the sign (see `sign=`).")
    return sign
