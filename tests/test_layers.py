import ast
from pathlib import Path

from support import python
from trollsign import cli


def test_reading_a_file_does_not_import_the_models(here):
    (here / "g.csv").write_text("1,2,1\n2,3,-1\n")
    code = """
        import sys, trollsign as ts
        ts.read_edges("g.csv").save("g.zip")
        print(ts.load("g.zip").n_edges, "trollsign.models" in sys.modules)
    """
    assert python(code).stdout == "2 False\n"


def test_the_commands_import_no_private_name():
    """The import linter sees modules, but not a private name in a public module."""
    for path in Path(cli.__file__).parent.glob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("trollsign"):
                private = [name.name for name in node.names if name.name.startswith("_")]
                assert node.module.startswith("trollsign.cli") or not private, path.name
