"""Turns a saved file's state into the model that it names."""

from functools import partial

from trollsign._base import checks
from trollsign._base.saving import Restorer
from trollsign._registry import ALL_MODELS
from trollsign.models import Model
from trollsign.models._internals import restored_model


def model_restorer(kind: str) -> Restorer:
    """What makes a model of the class called `kind`."""
    classes: list[type[Model]] = [type(make()) for make in ALL_MODELS.values()]
    by_name = {model.__name__: model for model in classes}
    return partial(restored_model, by_name[checks.choice("the kind", kind, by_name)])
