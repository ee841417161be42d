"""A sheet of the known signs that are probably wrong."""

from typing import Any

import numpy as np

from trollsign._base import checks
from trollsign._base.notes import counted, warn
from trollsign.exceptions import InputError
from trollsign.io.sources.folders import Sources
from trollsign.io.write.files import write_table
from trollsign.measures._audit import Audit, audit, check_auditable
from trollsign.models import Model, TrollStack
from trollsign.models._internals import prediction_columns, score_columns
from trollsign.workflows.fitting import open_job, unfitted_model
from trollsign.workflows.inputs import all_inputs, listed
from trollsign.workflows.kept_rows import KeptRows
from trollsign.workflows.outputs import Output, check_output
from trollsign.workflows.sheet_tables import edge_numbers, own_table, plain_table


def _summarise(model: Model, found: Audit, n_listed: int) -> None:
    n_against = int(np.count_nonzero(model.graph_.signs[found.edges] * found.scores < 0))
    warn(
        f"listed the {n_listed:,} most doubtful of {counted(len(found.edges), 'known sign')}; the "
        f"model would have predicted otherwise for {n_against:,}. A surprising sign may be right.",
        code="audit_summary",
    )
    if not isinstance(model, TrollStack):
        warn(
            f"{type(model).__name__} has counted each sign that it judges, so it misses wrong "
            "signs at nodes with few edges; the default model does not.",
            code="audit_in_sample",
        )


def write_audit(
    path: Sources,
    output: Output = "-",
    model: Model | str | None = None,
    *,
    top: int = 100,
    answers: Any = (),
    exclude: Any = None,
    keep_columns: bool = False,
    explain: bool = False,
    seed: int = 0,
    **options: Any,
) -> None:
    """Write a sheet of the known signs in a file that are probably wrong, the most doubtful first.

    This is the command `audit`. Correct the sheet's signs, and pass it back among the `answers`.

    Args:
        path: A file, a list of files, a folder, `"dataset:NAME"`, or a saved model.
        output: The file, whose suffix chooses the format, or `"-"` for standard output.
        model: A model, which is copied, or a name such as `"blc-tu"`. `None` is `TrollStack`.
        top: How many signs to list.
        answers: A filled-in sheet, or a list of them. A later sheet overrules an earlier one.
        exclude: The accounts to leave out: a list of ids, or a file that `read_ids` reads.
        keep_columns: Write the input's own rows, with all their columns. Each row is then an edge
            of its own, unless `duplicates` is given.
        explain: Add the parts of each score as columns.
        seed: The model's seed. A model object keeps its own seed instead.
        **options: The reading options of `read_edges`.

    Example:
        >>> import warnings
        >>> import trollsign as ts
        >>> ts.write_edges(ts.datasets.synthetic(200, 3000, seed=0), "edges.csv")
        >>> with warnings.catch_warnings(action="ignore"):
        ...     ts.workflows.write_audit("edges.csv", "doubtful.csv", top=20)
        >>> ts.read_edges("doubtful.csv").n_edges
        20
    """
    check_output(output, inputs=all_inputs(path, answers, exclude, options))
    top, keep_columns = checks.integer("top", top, 1), checks.flag("keep_columns", keep_columns)
    check_auditable(unfitted_model(model, seed))
    with open_job(
        path,
        model,
        options,
        answers=answers,
        exclude=exclude,
        seed=seed,
        explain=explain,
        keep_columns=keep_columns,
    ) as job:
        if keep_columns:
            job.data.check_keepable()
        if (network := job.network) is None:
            raise InputError(f"{job.data.name} holds a stream, which keeps no signs to audit")
        fitted = job.fitted()
        found = audit(fitted)
        edges = found.edges[:top]
        if explain:
            columns = prediction_columns(fitted, edges, explain)
        else:
            columns = score_columns(fitted, found.scores[:top])
        if not keep_columns:
            table = plain_table(network, edges, columns)
        else:
            # An answer is in no row of the input, so the sign in question needs a column.
            known = {"known_sign": network.graph.signs[edges]} if listed(answers) else {}
            added = known | columns | edge_numbers(network, edges)
            table = own_table(KeptRows(job.data.reading, network), edges, added)
        write_table(output, table, raw_ids=job.data.raw_ids)
    _summarise(fitted, found, len(edges))
