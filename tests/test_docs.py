"""Every example in the README and the docs runs, and the reference names everything public."""

import os
import re
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

import trollsign as ts
from trollsign.cli import _commands

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
#: The pages by a short name, such as "guides/frames".
PAGES = {"README": ROOT / "README.md"} | {
    page.relative_to(DOCS).with_suffix("").as_posix(): page for page in sorted(DOCS.rglob("*.md"))
}
#: These two install what is under test, and one of them is what runs the tests.
SET_UP = re.compile(
    r"python3 -m venv \.venv && \.venv/bin/pip install \. && \.venv/bin/|sh scripts/test\.sh"
)


def examples(page):
    return re.findall(r"(?ms)^```(python|sh)\n(.*?)^```", page.read_text(encoding="utf-8"))


@pytest.mark.skipif(os.name != "posix", reason="the examples use a POSIX shell")
@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page)])
def test_the_examples_run(name, here, request):
    shutil.copytree(ROOT / "examples", "examples")
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    names = {"spark": request.getfixturevalue("spark")} if name == "guides/spark" else {}
    for language, code in examples(PAGES[name]):
        if language == "python":
            exec(code, names)
        else:
            command = ["sh", "-ec", SET_UP.sub("", code)]
            done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True)
            assert done.returncode == 0, done.stderr


def test_links_lead_somewhere():
    for page in PAGES.values():
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"


def test_the_reference_names_everything_public():
    text = PAGES["reference/index"].read_text(encoding="utf-8")
    modules = (ts, ts.metrics, ts.measures, ts.datasets, ts.baselines, ts.plot, ts.evaluation)
    modules += (ts.exceptions,)
    names = [name for module in modules for name in module.__all__]
    classes = (ts.SignedGraph, ts.ALClog, ts.TrollStack, ts.TrollStream, ts.OnlineLearner)
    names += [name for owner in classes for name in dir(owner) if not name.startswith("_")]
    names += [
        option.opts[-1] for command in _commands.commands.values() for option in command.params
    ]
    assert [name for name in names if name != "graph" and not re.search(rf"{name}\b", text)] == []
