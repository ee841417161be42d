"""What the estimators, the models and the evaluator share as stages of `pyspark.ml`."""

from __future__ import annotations

from abc import abstractmethod
from typing import Any, Self, TypeVar

from pyspark.ml import Model
from pyspark.ml.param import Param, Params
from pyspark.ml.util import (
    DefaultParamsReadable,
    DefaultParamsReader,
    DefaultParamsWritable,
    MLReadable,
    MLReader,
    MLWritable,
    MLWriter,
)
from pyspark.sql import DataFrame

from trollsign._base import checks
from trollsign.exceptions import InputError
from trollsign.spark._saving import Contents, Writer, opened
from trollsign.spark._storage import Storage

_Fitted = TypeVar("_Fitted", bound="FittedModel")


def param(name: str, doc: str) -> Param[Any]:
    return Param(Params._dummy(), name, doc)


class EdgeParams(Params):
    """How a frame holds its edges."""

    bipartite = param("bipartite", "sources and targets are named apart")
    source = param("source", "the column of sources")
    target = param("target", "the column of targets")
    sign = param("sign", "the column of signs")
    prediction = param("prediction", "the column of signs that transform adds")

    def _values(self, *names: str) -> list[Any]:
        return [self.getOrDefault(name) for name in names]


class Configured(Params, DefaultParamsReadable[Any], DefaultParamsWritable):
    """A stage that is its parameters and nothing else."""

    def _configure(self, arguments: dict[str, Any]) -> None:
        self._set(**{each.name: arguments[each.name] for each in self.params})

    def setParams(self, **params: Any) -> Self:
        """Change any of the constructor's arguments.

        Args:
            **params: New values, by the names that the constructor takes.

        Returns:
            This same object.
        """
        allowed = [each.name for each in self.params]
        for name in params:
            checks.choice(f"a parameter of {type(self).__name__}", name, allowed)
        return self._set(**params)

    def write(self) -> MLWriter:
        """The writer behind `save`.

        Returns:
            A writer whose `save(path)` stores the parameters as JSON.
        """
        return Writer(self)


class FittedModel(Model, MLReadable[Any], MLWritable):
    """A model with tables in a `Storage` of its own."""

    _storage: Storage

    @abstractmethod
    def _contents(self) -> Contents: ...

    @classmethod
    @abstractmethod
    def _restored(cls, contents: Contents) -> Self: ...

    def _fitted_by(self, estimator: Params, storage: Storage) -> Self:
        self._storage = storage
        return self._set(**{each.name: estimator.getOrDefault(each) for each in estimator.params})

    @property
    def storage_(self) -> str | None:
        """The folder that holds the model's tables, or `None` if the executors hold them."""
        return self._storage.folder

    def discard(self) -> None:
        """Delete the model's tables now. It, and any frame from its `transform`, stops working.

        A saved copy is not touched.
        """
        self._storage.clear()

    def _check_free(self, frame: DataFrame, *options: str) -> None:
        """Refuse to add a column that Spark would take for one that is there."""
        taken = frame.columns
        for option in options:
            name = self.getOrDefault(option)
            if not isinstance(name, str) or not name:
                raise InputError(f"{option} must be the name of a column; got {name!r}")
            same = [column for column in taken if column.lower() == name.lower()]
            if same and (name in same or not _is_case_sensitive(frame)):
                raise InputError(f"the frame already has a column {same[0]!r}; set `{option}=`")
            taken = [*taken, name]

    def write(self) -> MLWriter:
        """The writer behind `save`. If a save fails, a model that was at the path stays whole.

        Returns:
            A writer whose `save(path)` stores the parameters as JSON and the tables as Parquet.
        """
        return Writer(self, self._contents())

    @classmethod
    def read(cls) -> MLReader[Self]:
        """The reader behind `load`.

        Returns:
            A reader whose `load(path)` gives the saved model, with a copy of its tables.
        """
        return _Reader(cls)


def _is_case_sensitive(frame: DataFrame) -> bool:
    return str(frame.sparkSession.conf.get("spark.sql.caseSensitive")).lower() == "true"


class _Reader(MLReader[_Fitted]):
    def __init__(self, kind: type[_Fitted]) -> None:
        super().__init__()
        self._kind = kind

    def load(self, path: str) -> _Fitted:
        metadata, (tables, values) = opened(self.sparkSession, str(path), self._kind)
        # A pipeline that is saved over its own folder deletes that before it asks its stages.
        with Storage(self.sparkSession) as storage:
            copies = {name: storage.keep(name, table) for name, table in tables.items()}
            model = self._kind._restored(Contents(copies, values))
        model._storage = storage
        DefaultParamsReader.getAndSetParams(model._resetUid(metadata["uid"]), metadata)
        return model
