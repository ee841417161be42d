"""Any model as a scikit-learn classifier. Needs the `sklearn` extra."""

from typing import TYPE_CHECKING, Any, Self

import numpy as np
from numpy.typing import NDArray

from trollsign._base.arrays import Floats
from trollsign._base.extras import require
from trollsign._registry import DEFAULT_MODEL, make_model
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.models import Model
from trollsign.models._internals import gives_probabilities

if not TYPE_CHECKING:
    require("sklearn", "sklearn")

from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import check_is_fitted

__all__ = ["EdgeSignClassifier"]


def _ends(pairs: Any) -> tuple[Any, Any]:
    if hasattr(pairs, "iloc") and pairs.shape[1:] == (2,):
        return pairs.iloc[:, 0], pairs.iloc[:, 1]
    if hasattr(pairs, "get_columns") and pairs.width == 2:
        return pairs.to_series(0), pairs.to_series(1)
    table = pairs if isinstance(pairs, np.ndarray) else np.array(pairs, object)
    if table.shape[1:] != (2,):
        raise InputError(f"X must have two columns, source and target; got shape {table.shape}")
    return table[:, 0], table[:, 1]


def _column_names(pairs: Any) -> list[str]:
    """The names of a frame's columns. As in scikit-learn, only strings count."""
    names = list(getattr(pairs, "columns", ()))
    return names if all(isinstance(name, str) for name in names) else []


def _check_order(fitted: list[str], given: list[str]) -> None:
    if len(fitted) != 2 or len(given) != 2 or fitted == given:
        return
    if given[0] == fitted[1] or given[1] == fitted[0]:
        raise InputError(
            f"the columns of X are {given}, but they were {fitted} in fit. The feature names must "
            "be in the same order: the source, then the target."
        )


class EdgeSignClassifier(ClassifierMixin, BaseEstimator):  # type: ignore[misc]
    """Fits `model` on a graph whose edges are the rows of `X`, a source id and a target id each.

    `y` has two labels, and the greater one is the positive sign. The model's parameters are
    `model__features` and so on.

    Args:
        model: An unfitted model, which is copied. `None` is `TrollStack()`.
        bipartite: Treat sources and targets as separate sets of nodes, so user 7 is not product 7.
        duplicates: What to do with a repeated pair, as in `SignedGraph.from_edges`. With `"keep"`,
            the model learns from every row.

    Attributes:
        model_: The fitted copy of `model`.
        classes_: The negative label, then the positive one.
        n_features_in_: 2, for the two columns of `X`.
        feature_names_in_: Their names, if `X` had any. A frame that has them swapped is refused.

    Example:
        >>> import trollsign as ts
        >>> from trollsign.sklearn import EdgeSignClassifier
        >>> classifier = EdgeSignClassifier(ts.BLC("t")).fit([[1, 3], [2, 3]], ["foe", "friend"])
        >>> classifier.predict([[1, 4], [2, 4]]).tolist()
        ['foe', 'friend']
    """

    #: A pickle from an earlier release has no value of its own.
    duplicates = "last"

    def __init__(
        self, model: Model | None = None, *, bipartite: bool = False, duplicates: str = "last"
    ) -> None:
        self.model = model
        self.bipartite = bipartite
        self.duplicates = duplicates

    def _template(self) -> Model:
        model = make_model(DEFAULT_MODEL) if self.model is None else self.model
        if not isinstance(model, Model):
            raise InputError(f"model must be a trollsign model; got {model!r}")
        return model

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.classifier_tags.multi_class = False
        tags.input_tags.categorical = tags.input_tags.string = True
        return tags

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """List the parameters.

        Args:
            deep: Include the model's, as `model__NAME`. The default model has them too.

        Returns:
            Each parameter's value, by its name.
        """
        params: dict[str, Any] = super().get_params(deep)
        if deep and self.model is None:
            defaults = self._template().get_params()
            params |= {f"model__{name}": value for name, value in defaults.items()}
        return params

    def set_params(self, **params: Any) -> Self:
        """Change parameters, as a grid search does.

        Args:
            **params: New values by name. `model__NAME` sets one of the model's, and turns a `model`
                of `None` into the default model first.

        Returns:
            The classifier itself.
        """
        is_nested = any(name.startswith("model__") for name in params)
        if is_nested and params.get("model", self.model) is None:
            params["model"] = make_model(DEFAULT_MODEL)
        super().set_params(**params)
        return self

    def fit(self, X: Any, y: Any) -> Self:
        """Learn from the pairs `X` and their labels `y`.

        Args:
            X: An array, a frame or a list of pairs, with two columns: source id and target id.
            y: A label for each pair. Of the two labels, the greater is the positive sign.

        Returns:
            The classifier itself, fitted.
        """
        labels = np.asarray(y)
        classes = np.unique(labels)
        if len(classes) == 1 and classes[0] in (-1, 1) and labels.dtype.kind in "if":
            classes = np.array([-1, 1], labels.dtype)
        if len(classes) != 2 or (classes != classes).any():
            raise InputError(
                f"y must have two labels, such as -1 and 1; got {classes[:5].tolist()}. "
                "Only binary classification is supported."
            )
        graph = SignedGraph.from_edges(
            *_ends(X), labels == classes[1], bipartite=self.bipartite, duplicates=self.duplicates
        )
        self.model_ = clone(self._template()).fit(graph)
        self.classes_, self.n_features_in_ = classes, 2
        if names := _column_names(X):
            self.feature_names_in_ = np.array(names, object)
        elif hasattr(self, "feature_names_in_"):
            del self.feature_names_in_
        return self

    def _ask(self, method: str, pairs: Any) -> Any:
        check_is_fitted(self)
        _check_order(list(getattr(self, "feature_names_in_", ())), _column_names(pairs))
        return getattr(self.model_, method)(*_ends(pairs))

    def predict(self, X: Any) -> NDArray[Any]:
        """Predict the labels of pairs, whose nodes may be new.

        Args:
            X: An array, a frame or a list of pairs, with two columns: source id and target id.

        Returns:
            One of `classes_` for each pair.
        """
        positive = self._ask("predict_pairs", X) > 0
        return np.asarray(self.classes_[positive.astype(int)])

    def decision_function(self, X: Any) -> Floats:
        """Score pairs, whose nodes may be new.

        Args:
            X: An array, a frame or a list of pairs, with two columns: source id and target id.

        Returns:
            A score for each pair, which is higher where `classes_[1]` is likelier.
        """
        return np.asarray(self._ask("decision_function_pairs", X))

    @available_if(lambda self: gives_probabilities(self._template()))  # type: ignore[untyped-decorator]
    def predict_proba(self, X: Any) -> Floats:
        """Estimate how likely each label is. Present only if the model gives probabilities.

        Args:
            X: An array, a frame or a list of pairs, with two columns: source id and target id.

        Returns:
            A row for each pair, with the probabilities of the two `classes_`.
        """
        return np.asarray(self._ask("predict_proba_pairs", X))
