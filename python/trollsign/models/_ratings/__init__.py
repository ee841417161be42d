"""RatingRegressor, which predicts the rating itself, and a simple rule to compare it with."""

from trollsign.models._ratings.additive import additive_ratings
from trollsign.models._ratings.model import RatingRegressor
from trollsign.models._ratings.scale import require_ratings

__all__ = ["RatingRegressor", "additive_ratings", "require_ratings"]
