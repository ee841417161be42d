"""The example notebook runs from its first cell to its last."""

import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest

EXAMPLES = Path(__file__).parent.parent / "examples"


# On Windows, ZeroMQ warns that it needs one more thread to talk to the kernel.
@pytest.mark.filterwarnings("ignore:Proactor event loop:RuntimeWarning")
def test_the_notebook_runs_and_shows_tables_and_a_plot(here, monkeypatch):
    shutil.copy(EXAMPLES / "market.csv", here)
    monkeypatch.setenv("IPYTHONDIR", str(here / "ipython"))
    notebook = nbformat.read(EXAMPLES / "marketplace.ipynb", as_version=4)
    nbclient.execute(notebook, cwd=str(here), timeout=300)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    shown = [output.get("data", {}) for output in outputs]
    assert any("predicted_probability" in data.get("text/html", "") for data in shown)
    assert any("image/png" in data for data in shown)
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
