"""A command imports only what it uses, since that is most of its time on a small file."""

import subprocess
import sys
from pathlib import Path

LIBRARIES = ["scipy", "rich", "jinja2", "pooch", "narwhals", "pandas", "pyarrow", "matplotlib"]
OWN_MODULES = ["report", "evaluation", "measures", "datasets", "cli.info", "io.formats.xlsx"]


def test_predicting_from_a_text_imports_no_other_command_format_or_library(here):
    Path("edges.csv").write_text("source,target,sign\na,b,1\nb,c,-1\nc,a,\n")
    code = "import sys, trollsign.cli; trollsign.cli.main(); print(*sys.modules)"
    arguments = ["predict", "edges.csv", "--keep-columns", "--model", "blc-t", "-o", "out.csv"]
    imported = subprocess.check_output([sys.executable, "-c", code, *arguments], text=True).split()
    assert "trollsign.cli.predict" in imported
    assert not {*LIBRARIES, *(f"trollsign.{name}" for name in OWN_MODULES)} & {*imported}
