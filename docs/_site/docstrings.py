"""Griffe extensions that make the API reference show docstrings as `help()` does."""

import re
import textwrap
from typing import Any

import griffe

EXAMPLE = re.compile(r"^Example:\n((?:(?:    .*)?(?:\n|\Z))+)", re.MULTILINE)


def _as_code_block(section: re.Match[str]) -> str:
    code = textwrap.dedent(section[1]).strip()
    language = "pycon" if code.startswith(">>>") else "python"
    return f"**Example:**\n\n```{language}\n{code}\n```\n\n"


class ExamplesAsCode(griffe.Extension):
    """Griffe takes `Example:` for prose, in which Markdown would turn `>>>` into quotations."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring is not None:
            obj.docstring.value = EXAMPLE.sub(_as_code_block, obj.docstring.value)


class InheritedDocstrings(griffe.Extension):
    """A method without a docstring takes that of the method it overrides, or it would be hidden."""

    def on_class(self, *, cls: griffe.Class, **_: Any) -> None:
        for base in cls.mro():
            for name, method in cls.members.items():
                if name in base.members and not name.startswith("_"):
                    method.docstring = method.docstring or base.members[name].docstring
