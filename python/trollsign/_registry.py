"""Models by name, for `evaluate` and every command."""

from collections.abc import Callable
from functools import partial
from typing import Any

from trollsign import baselines
from trollsign._base import checks
from trollsign.models import BLC, ALClog, ALCone, Model, OnlineLearner, TrollStack, TrollStream
from trollsign.models._blc import FEATURES
from trollsign.models._ratings import RatingRegressor

MODELS: dict[str, Callable[[], Model]] = {
    f"{family.__name__.lower()}-{features}": partial(family, features)
    for family in (BLC, ALCone, ALClog)
    for features in FEATURES
}
MODELS |= {
    "stack": TrollStack,
    "stack-boost": partial(TrollStack, boost=True),
    "stack-signs": partial(TrollStack, signs_only=True),
}
MODELS |= {name.lower(): getattr(baselines, name) for name in baselines.__all__}
#: These learn event by event, and are compared under the stream protocol.
STREAM_MODELS: dict[str, Callable[[], Model]] = {"stream": TrollStream, "online": OnlineLearner}
#: These predict a rating, not a sign.
RATING_MODELS: dict[str, Callable[[], Model]] = {
    "rating": RatingRegressor,
    "rating-boost": partial(RatingRegressor, boost=True),
}
ALL_MODELS = MODELS | STREAM_MODELS | RATING_MODELS
DEFAULT_MODEL = "stack"


def make_model(name: str, **options: Any) -> Model:
    """The model called `name`, with those of `options` that it has.

    A `*` after the name adds the reciprocal rule, as in the paper's tables.
    """
    model = ALL_MODELS[checks.choice("model", name.removesuffix("*"), ALL_MODELS)]()
    model.set_params(**{key: value for key, value in options.items() if key in model.get_params()})
    return model.set_params(reciprocal=True) if name.endswith("*") else model
