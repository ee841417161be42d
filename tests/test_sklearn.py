import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, cross_val_score

import trollsign as ts
from trollsign.sklearn import EdgeSignClassifier


@pytest.fixture
def data(planted):
    return planted.nodes[np.stack([planted.sources, planted.targets], axis=1)], planted.signs


def test_it_predicts_as_the_model_does_with_any_two_labels(data, planted):
    pairs, signs = data
    frame = pd.DataFrame(pairs).map("user {}".format)
    classifier = EdgeSignClassifier(ts.BLC()).fit(frame, (signs > 0).astype(int))
    assert np.array_equal(2 * classifier.predict(frame) - 1, ts.BLC().fit(planted).predict())
    assert not hasattr(classifier, "predict_proba")
    with pytest.raises(NotFittedError):
        clone(classifier).predict(frame)


def test_cross_validation_and_grid_search_work_across_processes(data):
    classifier = EdgeSignClassifier(ts.BLC("t"))
    assert cross_val_score(classifier, *data, scoring="roc_auc", cv=3).min() > 0.6
    grid = {"model__features": ["t", "tu"]}
    search = GridSearchCV(classifier, grid, scoring="matthews_corrcoef", cv=3, n_jobs=2).fit(*data)
    assert search.best_params_ == {"model__features": "tu"}
    assert classifier.model.features == "t"


def test_bad_shapes_and_labels_are_refused():
    with pytest.raises(ts.InputError, match="two columns"):
        EdgeSignClassifier().fit([[1, 2, 3], [2, 3, 4]], [1, -1])
    with pytest.raises(ts.InputError, match="two labels"):
        EdgeSignClassifier().fit([[1, 2], [2, 3], [3, 4]], [1, 0, -1])
