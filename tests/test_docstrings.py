"""`help()` and `--help` explain the whole interface, and their examples run."""

import ast
import doctest
import importlib.util
import inspect
import re
import shlex
import shutil
import textwrap
from functools import cached_property
from pathlib import Path

import pytest

import trollsign
from public_surface import MODULES, public_objects
from trollsign.cli import _commands, main
from trollsign.graph._builder import BuildOptions, TableOptions

FORUM = Path(__file__).parent.parent / "examples" / "forum.csv"
#: These examples need a real network, so they are plain code, which runs when the data is at hand.
NEED_DATA = (
    "trollsign.datasets.load",
    "trollsign.workflows.reproduce",
    "trollsign.workflows.Reproduction",
)
COMMANDS = {"trollsign": _commands, **_commands.commands}


def documented():
    """Each of our classes, functions and properties, once, under its first public name."""
    has_spark = importlib.util.find_spec("pyspark") is not None
    modules = [path for path in MODULES if has_spark or path != "trollsign.spark"]
    found = {}
    for name, value in public_objects(modules).items():
        code = value.fget if isinstance(value, property) else value
        code = value.func if isinstance(value, cached_property) else code
        if callable(code) and code.__module__.startswith("trollsign"):
            found.setdefault((code.__module__, code.__qualname__), (name, value))
    return dict(found.values())


OBJECTS = documented()


def those(wanted):
    return pytest.mark.parametrize("name", [name for name in OBJECTS if wanted(OBJECTS[name])])


def doc(value):
    """A method may inherit its docstring, but a class must have its own."""
    return (
        inspect.cleandoc(value.__doc__ or "") if inspect.isclass(value) else inspect.getdoc(value)
    )


def section(value, title):
    found = re.search(rf"(?m)^{title}:\n((?:    .*\n?)+)", doc(value) or "")
    return textwrap.dedent(found[1]) if found else ""


def is_error(value):
    return inspect.isclass(value) and issubclass(value, BaseException)


def takes_arguments(value):
    return callable(value) and not is_error(value)


def argument_names(value):
    """The names in the signature, with a graph builder's `**options` spelled out."""
    names = set()
    for name, given in inspect.signature(value).parameters.items():
        unpacked = [kind for kind in (BuildOptions, TableOptions) if kind.__name__ in str(given)]
        names |= set(unpacked[0].__annotations__) if unpacked else {name}
    return names - {"self"}


def needs_example(value):
    """Classes, a module's functions, and the graph's constructors."""
    return takes_arguments(value) and (
        "." not in value.__qualname__ or value.__name__.startswith("from_")
    )


@those(lambda value: True)
def test_everything_public_has_a_docstring(name):
    assert doc(OBJECTS[name])


@those(takes_arguments)
def test_the_docstring_explains_exactly_the_arguments(name):
    value = OBJECTS[name]
    entries = section(value, "Attributes" if hasattr(value, "_fields") else "Args")
    # A released tuple keeps its length, so what is added to it is an attribute beside the fields.
    added = set(inspect.get_annotations(value)) if hasattr(value, "_fields") else set()
    added = {name for name in added if not name.startswith("_")}
    assert set(re.findall(r"(?m)^\**(\w+): \S", entries)) == argument_names(value) | added


@those(lambda value: callable(value) and not inspect.isclass(value))
def test_the_docstring_explains_a_result_when_there_is_one(name):
    value = OBJECTS[name]
    returns = inspect.signature(value).return_annotation not in (None, "None")
    assert bool(section(value, "Returns")) == returns


@those(needs_example)
def test_classes_and_main_functions_have_an_example(name):
    example = section(OBJECTS[name], "Example")
    # Spark's examples need a cluster and frames of the user's own, so they are only parsed.
    if name in NEED_DATA or name.startswith("trollsign.spark."):
        assert ast.parse(example).body
    else:
        assert doctest.DocTestParser().get_examples(example)


@those(lambda value: ">>>" in (doc(value) or ""))
def test_the_example_runs_on_its_own(name, here):
    example = doctest.DocTestParser().get_doctest(doc(OBJECTS[name]), {}, name, None, 0)
    report = []
    outcome = doctest.DocTestRunner(verbose=False).run(example, out=report.append)
    assert not outcome.failed, "".join(report)


@pytest.mark.parametrize("name", NEED_DATA)
def test_the_example_on_a_real_network_runs(name, real):
    exec(section(OBJECTS[name], "Example"), {"trollsign": trollsign})


def help_examples(name, capsys):
    """The arguments on each line of the example that ends a command's help."""
    main(["--help"] if name == "trollsign" else [name, "--help"])
    found = re.search(r"\n  Example:\n((?:    trollsign .*\n)+)\Z", capsys.readouterr().out)
    assert found, "the help does not end with an example"
    return [shlex.split(line)[1:] for line in found[1].splitlines()]


@pytest.mark.parametrize("name", COMMANDS)
def test_the_help_ends_with_a_valid_example_of_the_command(name, capsys):
    lines = help_examples(name, capsys)
    assert name in ("trollsign", lines[0][0])
    for command, *arguments in lines:
        COMMANDS[command].make_context(command, arguments)


# `reproduce` downloads its networks.
@pytest.mark.parametrize("name", [name for name in COMMANDS if name != "reproduce"])
def test_the_example_in_the_help_runs(name, here, capsys):
    shutil.copy(FORUM, "edges.csv")
    Path("pairs.csv").write_text("source,target\nuser21,user47\nuser18,newcomer\n")
    Path("staff.txt").write_text("user21\nuser47\n")
    for arguments in help_examples(name, capsys):
        main(arguments)
        if "-o" in arguments:
            assert Path(arguments[arguments.index("-o") + 1]).stat().st_size
        else:
            assert capsys.readouterr().out
