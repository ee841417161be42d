"""The models. All share the protocol of `Model`."""

from trollsign.models._blc import BLC
from trollsign.models._model import Model
from trollsign.models._online import OnlineLearner
from trollsign.models._ratings import RatingRegressor
from trollsign.models._samplers import ALClog, ALCone
from trollsign.models._stack import Explanation, TrollStack
from trollsign.models._stream import StreamExplanation, TrollStream

__all__ = [
    "BLC",
    "ALClog",
    "ALCone",
    "Explanation",
    "Model",
    "OnlineLearner",
    "RatingRegressor",
    "StreamExplanation",
    "TrollStack",
    "TrollStream",
]
