"""A model's predictions as columns, with the parts of each score if they are asked for."""

from typing import Any

from trollsign._base.results import Columns
from trollsign.exceptions import InputError
from trollsign.models import Model, TrollStack
from trollsign.models._internals import (
    Explaining,
    explain_edges,
    explain_pairs,
)
from trollsign.models._internals import prediction_columns as _columns
from trollsign.models._pairs import IdPairs


def check_explains(model: Model) -> None:
    """Refuse `explain=` for a model whose scores have no such parts."""
    if not isinstance(model, Explaining):
        raise InputError(
            f"`explain=` needs the model stack or one of its variants, not {type(model).__name__}; "
            "leave it out, or choose another `model=`"
        )


def prediction_columns(model: Model, asked: Any, explain: bool) -> Columns:
    columns = _columns(model, asked)
    if not explain:
        return columns
    is_pairs = isinstance(asked, IdPairs)
    why = explain_pairs(model, *asked[:3]) if is_pairs else explain_edges(model, asked)
    columns |= {f"from_{name}": part for name, part in zip(why._fields, why, strict=True)}
    if isinstance(model, TrollStack):
        if model.boost or model.objective == "mcc":
            columns["from_rest"] = columns["predicted_score"] - sum(why)
        columns |= {"of_which_times": why.times, "of_which_ratings": why.ratings}
        columns["situation"] = why.situation
    return columns
