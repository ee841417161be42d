"""Every example in the README and the docs runs, and every link leads to a file."""

import os
import re
import shutil
import subprocess
import sysconfig
import warnings
from pathlib import Path

import pytest

from trollsign import TrollsignWarning

ROOT = Path(__file__).parent.parent
DOCS = ROOT / "docs"
#: The pages by a short name, such as "guides/frames".
PAGES = {"README": ROOT / "README.md"} | {
    page.relative_to(DOCS).with_suffix("").as_posix(): page for page in sorted(DOCS.rglob("*.md"))
}
#: These two install what is under test, and one of them is what runs the tests.
SET_UP = re.compile(
    r"python3 -m venv \.venv && \.venv/bin/pip install \S+ && \.venv/bin/|sh scripts/test\.sh"
)
#: The codes of the notes that a page tells its reader to expect. Any other note fails the test.
NOTES = {"guides/precision": {"review_queue"}}


def examples(page):
    """Each example's language and code, and the output that is shown right below it, if any.

    A block that cannot run in a test, such as an installation, is marked `shell` instead of `sh`.
    """
    pattern = r"(?ms)^```(python|sh)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?"
    return re.findall(pattern, page.read_text(encoding="utf-8"))


def words(output):
    """The words of a printed table, with its decimals as numbers."""
    return [float(word) if re.fullmatch(r"-?\d+\.\d+", word) else word for word in output.split()]


def run_python(code, names):
    """Runs an example, and returns the codes of the notes that it gave."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", TrollsignWarning)
        exec(code, names)
    return {note.message.code for note in caught if isinstance(note.message, TrollsignWarning)}


@pytest.mark.skipif(os.name != "posix", reason="the examples use a POSIX shell")
@pytest.mark.parametrize("name", [name for name, page in PAGES.items() if examples(page)])
def test_the_examples_run(name, here, request, capsys):
    shutil.copytree(ROOT / "examples", "examples")
    path = sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]
    names = {"spark": request.getfixturevalue("spark")} if name == "guides/spark" else {}
    for language, code, shown in examples(PAGES[name]):
        if language == "python":
            assert run_python(code, names) <= NOTES.get(name, set())
            printed = capsys.readouterr().out
            # The pages round to two decimals, so the last one may differ between processors.
            assert not shown or words(printed) == pytest.approx(words(shown), abs=0.011), printed
        else:
            command = ["sh", "-ec", SET_UP.sub("", code)]
            done = subprocess.run(command, env=os.environ | {"PATH": path}, capture_output=True)
            assert done.returncode == 0, done.stderr


def test_links_lead_somewhere():
    for page in PAGES.values():
        for link in re.findall(r"\]\((?!http|#)([^)#]+)", page.read_text(encoding="utf-8")):
            assert (page.parent / link).exists(), f"{page.name}: {link}"
