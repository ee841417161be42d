"""The features that TrollStack and RatingRegressor draw from the user's own columns."""

from trollsign.models._stack.attributes.features import AttributeFeatures

__all__ = ["AttributeFeatures"]
