"""The manual builds without a warning, covers the public interface, and needs no other host."""

import importlib.util
import inspect
import re
import subprocess
import sys
from functools import cached_property
from pathlib import Path

import pytest

from public_surface import MODULES, flags, public_objects
from support import missing

ROOT = Path(__file__).parent.parent

pytestmark = pytest.mark.xdist_group("site")


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    """The text of each page and style sheet of a strict build, by its path."""
    if importlib.util.find_spec("mkdocs") is None:
        missing("the docs extra is not installed")
    folder = tmp_path_factory.mktemp("site")
    command = [sys.executable, "-m", "mkdocs", "build", "--strict", "--site-dir", folder]
    done = subprocess.run(command, cwd=ROOT, capture_output=True)
    assert done.returncode == 0, done.stderr.decode(errors="replace")
    return {
        path.relative_to(folder).as_posix(): path.read_text(encoding="utf-8")
        for path in folder.rglob("*")
        if path.suffix in (".html", ".css")
    }


@pytest.fixture(scope="module")
def api(site):
    return "".join(text for path, text in site.items() if path.startswith("reference/api/"))


@pytest.fixture(scope="module")
def objects():
    """Each public object by its name, with a property's function in place of the property."""
    has_spark = importlib.util.find_spec("pyspark") is not None
    found = public_objects([path for path in MODULES if has_spark or path != "trollsign.spark"])
    for name, value in found.items():
        if isinstance(value, property):
            found[name] = value.fget
        elif isinstance(value, cached_property):
            found[name] = value.func
    return found


def test_every_public_class_function_and_property_has_an_entry(api, objects):
    """One entry is enough for an object with several names, such as an inherited method."""
    entries = set(re.findall(r'<h\d id="([\w.]+)"', api))
    definitions = {
        name: (value.__module__, value.__qualname__)
        for name, value in objects.items()
        if callable(value) and value.__module__.startswith("trollsign")
    }
    covered = {definitions[name] for name in entries & definitions.keys()}
    assert [name for name in definitions if definitions[name] not in covered] == []


def test_every_public_constant_and_field_is_named(api, objects):
    named = set(re.findall(r"<code>(?:<[^>]*>)*(\w+)<", api))
    data = [
        name for name, value in objects.items() if not (callable(value) or inspect.ismodule(value))
    ]
    assert [name for name in data if name.rpartition(".")[2] not in named] == []


def test_the_command_reference_has_every_option_of_every_command(site):
    parts = re.split(r'<h2 id="([\w-]+)"', site["reference/commands.html"])
    sections = dict(zip(parts[1::2], parts[2::2], strict=True))
    for command, options in flags().items():
        text = sections[command] + (sections["reading-options"] if "graph" in options else "")
        listed = " ".join(re.findall(r"<tr>\s*<td><code>(.*?)</code>", text))
        assert options.keys() - {"graph"} <= set(re.findall(r"-[\w-]+", listed)), command


def test_the_site_loads_nothing_from_another_host(site):
    remote = r"""(?:\bsrc=|<link\b[^>]*\bhref=|\burl\(|@import\s+)["']?(?:https?:)?//\S+"""
    assert [found for text in site.values() for found in re.findall(remote, text)] == []
