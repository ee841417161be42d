"""A MkDocs hook that writes the command reference from the click commands.

The reading options are listed once. mkdocs-click would repeat all thirty under each command.
"""

import html
import inspect
import re
import textwrap
from typing import Any

import click

from trollsign.cli import _commands

PLACEHOLDER = "<!-- The commands and their options are inserted here. -->"
#: An option's spellings with its value, and its help text.
Option = tuple[str, str]


def _options(command: click.Command) -> list[Option]:
    context = click.Context(command)
    records = (parameter.get_help_record(context) for parameter in command.params)
    return [record for record in records if record is not None]


def _reads_a_graph(command: click.Command) -> bool:
    return any(isinstance(parameter, click.Argument) for parameter in command.params)


def _reading_options() -> list[Option]:
    """The options that all commands with an input have in common."""
    first, *others = map(_options, filter(_reads_a_graph, _commands.commands.values()))
    return [option for option in first if all(option in options for options in others)]


def _row(spelling: str, text: str) -> str:
    """A row of the table. A list of choices is too wide for the first column, so it moves."""
    text = html.escape(text, quote=False).replace("|", r"\|")
    text = re.sub(r"--[a-z][a-z-]*", r"`\g<0>`", text)
    if choices := re.search(r" \[(.*\|.*)\]$", spelling):
        spelling = spelling[: choices.start()] + " CHOICE"
        text += "<br>Choices: " + ", ".join(f"`{name}`" for name in choices[1].split("|"))
    return f"| `{spelling}` | {text} |"


def _table(options: list[Option]) -> str:
    return "\n".join(["| Option | Meaning |", "|---|---|", *(_row(*option) for option in options)])


def _section(name: str, command: click.Command, reading: list[Option]) -> str:
    usage = " ".join(command.collect_usage_pieces(click.Context(command)))
    description = inspect.cleandoc(command.help or "").replace("\b\n", "")
    example = textwrap.dedent((command.epilog or "").partition("Example:\n")[2]).strip()
    parts = [f"## {name}", f"```text\ntrollsign {name} {usage}\n```", description]
    shared = reading if _reads_a_graph(command) else []
    parts.append(_table([option for option in _options(command) if option not in shared]))
    if shared:
        parts.append("The command also takes the [reading options](#reading-options).")
    return "\n\n".join([*parts, "For example:", f"```text\n{example}\n```"])


def on_page_markdown(markdown: str, **_: Any) -> str:
    """Put the reference in place of the placeholder, on the page that has one."""
    if PLACEHOLDER not in markdown:
        return markdown
    reading = _reading_options()
    sections = [_section(name, command, reading) for name, command in _commands.commands.items()]
    sections += ["## Reading options", "Every command that takes `GRAPH` has these options."]
    return markdown.replace(PLACEHOLDER, "\n\n".join([*sections, _table(reading)]))
