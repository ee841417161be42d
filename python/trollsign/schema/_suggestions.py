"""Refusals of a table whose roles are in doubt. Each carries all the options that would read it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from trollsign.exceptions import InputError
from trollsign.schema._column_names import named, plainly_names_ends
from trollsign.schema._column_values import Sample, filled
from trollsign.schema._hostile_signs import names_hostility, polarity
from trollsign.schema._sign_codes import SignCodes
from trollsign.schema._sign_column import ratings_in
from trollsign.schema._two_kinds import are_two_kinds


def _spelled(option: str, value: Any) -> str:
    return f'`{option}="{value}"`' if isinstance(value, str) else f"`{option}={value}`"


class Advisor(NamedTuple):
    """A table, and the options that bear on what else the user would need to pass."""

    names: Sequence[str] | None
    sample: Sample
    codes: SignCodes | None
    midpoint: float | None
    bipartite: bool | None

    def _reference(self, at: int) -> str | int:
        """The column's name, or its position if the name would not find it."""
        if self.names is None or not self.names[at] or named(self.names[at], self.names) != [at]:
            return at
        return self.names[at]

    def _scale(self, sign: int) -> dict[str, Any]:
        """The options that the ratings would need, if they are stars or labels."""
        if self.codes is not None or self.midpoint is not None:
            return {}
        cells = self.sample(sign)
        if self.names is not None and names_hostility(self.names[sign]):
            try:
                polarity(self.names[sign], cells, None, None, [])
            except InputError as error:
                return dict(error.suggestion or {})
            return {}
        ratings = ratings_in([cell for cell in filled(cells) if cell[-1].isdecimal()])
        if not ratings or min(ratings) < 0 or max(ratings) > 5 or {*ratings} == {1}:
            return {}
        return {"midpoint": 0.5 if max(ratings) <= 1 else 3 if max(ratings) > 2 else 1.5}

    def refusal(
        self, cause: str, code: str, doubtful: dict[str, int], ends: Sequence[int], sign: int | None
    ) -> InputError:
        """The error that proposes the `doubtful` columns, given the likely `ends` and `sign`."""
        options: dict[str, Any] = {role: self._reference(at) for role, at in doubtful.items()}
        if self.names is None or not plainly_names_ends([self.names[at] for at in ends]):
            # Choosing the sign could change which columns are guessed to be the ends.
            options |= dict(zip(("source", "target"), map(self._reference, ends), strict=True))
        if sign is not None:
            options |= self._scale(sign)
        if not self.bipartite and are_two_kinds(self.names, ends, self.sample):
            options["bipartite"] = True
        if any(len(filled(cells)) < len(cells) for cells in map(self.sample, ends)):
            options["missing_ids"] = "drop"
        choices = " and ".join(f"`{role}=`" for role in doubtful)
        likely = " ".join(_spelled(option, value) for option, value in options.items())
        return InputError(
            f"{cause}. Choose with {choices}; the likeliest reading is {likely}.",
            code=code,
            option=next(iter(doubtful)),
            suggestion=options,
        )
