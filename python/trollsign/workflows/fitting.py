"""The model of a workflow: one that is fitted on the input, or one that the input holds."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

from trollsign._base import checks, progress
from trollsign._registry import DEFAULT_MODEL, make_model
from trollsign.exceptions import InputError
from trollsign.graph import SignedGraph
from trollsign.io._options import refuse
from trollsign.io.sources.folders import Sources
from trollsign.models import Model, OnlineLearner
from trollsign.models._internals import (
    check_explains,
    check_params,
    fitted_graph,
    unfitted_copy,
    uses,
)
from trollsign.workflows.decisions import check_precision
from trollsign.workflows.inputs import Input, given_options, listed, open_input
from trollsign.workflows.networks import Network, network_of, prepare


def make_models(names: Iterable[str], *, seed: int = 0, **settings: Any) -> dict[str, Model]:
    """Make models from the names that `--model` takes, and check their settings.

    Args:
        names: Names from `CHOICES["model"]`, or `"stream"` or `"online"`. A `*` after a name adds
            the reciprocal rule.
        seed: The seed of each model that takes one.
        **settings: Constructor arguments. Each goes to the models that take it, and at least one
            of them must.

    Returns:
        The unfitted models, by their names.

    Example:
        >>> from trollsign import workflows
        >>> workflows.make_models(["blc-t", "stack"], tie=-1)["blc-t"]
        BLC(features='t', tie=-1)
    """
    models = {name: make_model(name, seed=seed, **settings) for name in listed(names)}
    for setting in settings:
        if not any(setting in model.get_params() for model in models.values()):
            raise InputError(
                f"`{setting}=` does not apply to {' or '.join(models)}; choose another `model=`",
                option=setting,
            )
    for model in models.values():
        check_params(model)
    return models


def unfitted_model(model: Model | str | None, seed: int) -> Model:
    """A new model, so that fitting leaves the caller's own unchanged."""
    if isinstance(model, Model):
        check_params(model)
        return unfitted_copy(model)
    if not isinstance(model, str | None):
        raise InputError(
            f"model must be a Model, such as TrollStack(), or its name; got {type(model).__name__}",
            option="model",
        )
    return make_model(DEFAULT_MODEL if model is None else model, seed=seed)


def check_request(model: Model, explain: bool, precision: float | None) -> None:
    """Refuse columns that `model` cannot give, without waiting for its fit."""
    if checks.flag("explain", explain):
        check_explains(model)
    check_precision(model, precision)


def check_attributes(model: Model, options: Mapping[str, Any]) -> None:
    """Refuse attributes for a model that would ignore them."""
    if not uses(model).attributes:
        given = given_options(options).keys() & {"attributes", "node_attributes"}
        refuse(given, type(model).__name__)


class Job(NamedTuple):
    """A model and its input. Fitting is a separate step, so that cheap checks can come first."""

    model: Model
    is_fitted: bool
    data: Input
    #: A saved stream has none.
    network: Network | None

    def fitted(self) -> Model:
        if self.is_fitted or self.network is None:
            return self.model
        with progress.task("fitting"):
            return self.model.fit(self.network.graph)


def _saved_job(data: Input, has_fitting_options: bool) -> Job:
    model = data.reading.found
    if not isinstance(model, Model) or isinstance(model, OnlineLearner):
        raise InputError(f"{data.name} holds an OnlineLearner, which is opened with trollsign.load")
    if has_fitting_options:
        raise InputError(
            f"{data.name} is a fitted model, so `model=`, `answers=`, `exclude=` "
            "and the models' options do not apply"
        )
    graph = fitted_graph(model)
    return Job(model, True, data, None if graph is None else prepare(graph))


@contextmanager
def open_job(
    path: Sources,
    model: Model | str | None,
    options: Mapping[str, Any],
    *,
    answers: Any,
    exclude: Any,
    seed: int,
    explain: bool = False,
    precision: float | None = None,
    keep_columns: bool = False,
    spare: Collection[str] = (),
) -> Iterator[Job]:
    """Read `path` as `open_input` does, once the model is known to suit the request."""
    unfitted = unfitted_model(model, seed)
    check_request(unfitted, explain, precision)
    check_attributes(unfitted, options)
    with open_input(
        path,
        options,
        needs_times=uses(unfitted).times,
        keep_columns=keep_columns,
        keep_repeats=uses(unfitted).repeats,
        spare=spare,
    ) as data:
        if isinstance(data.reading.found, SignedGraph):
            yield Job(unfitted, False, data, network_of(data, answers, exclude))
            return
        job = _saved_job(data, model is not None or bool(listed(answers)) or exclude is not None)
        check_request(job.model, explain, precision)
        yield job


def fit_model(
    path: Sources,
    model: Model | str | None = None,
    *,
    answers: Any = (),
    exclude: Any = None,
    seed: int = 0,
    **options: Any,
) -> Model:
    """Fit a model on the edges in a file.

    Args:
        path: A file, a list of files, a folder, or `"dataset:NAME"`. A saved model is returned as
            it is.
        model: A model, which is copied, or a name such as `"blc-tu"`. `None` is `TrollStack`.
        answers: A filled-in sheet, or a list of them. A later sheet overrules an earlier one.
        exclude: The accounts to leave out: a list of ids, or a file that `read_ids` reads.
        seed: The model's seed. A model object keeps its own seed instead.
        **options: The reading options of `read_edges`.

    Returns:
        The fitted model.

    Example:
        >>> import trollsign as ts
        >>> ts.write_edges(ts.datasets.synthetic(200, 3000, seed=0), "edges.csv")
        >>> ts.workflows.fit_model("edges.csv", "blc-tu").graph_.n_edges
        3000
    """
    with open_job(path, model, options, answers=answers, exclude=exclude, seed=seed) as job:
        return job.fitted()
