"""Notes, errors and suggested commands, in the words of the command line.

The library names an option as Python spells it, in backticks. Here it becomes a flag.
"""

import ast
import re
import shlex
import sys
import warnings
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import click

from trollsign import TrollsignWarning

_STRING = r""" '(?:[^'\\]|\\.)*' | "(?:[^"\\]|\\.)*" """
# An apostrophe inside a word opens no quotation, and a name such as a`b=`c holds no option.
_QUOTATION = r""" (?<!\w) (?: '(?:[^\\]|\\.)*?' | "(?:[^\\]|\\.)*?" ) (?![^\s.,;:)\]}]) """
_OPTION = rf"""
    (?<![^\s(]) ` (?P<name>[a-z_]+) = (?P<value>(?:{_STRING}|[^`'"])*) ` (?=[.,;:)]*(?:\s|$))
"""
#: The options whose flag is not their own name.
_FLAG_NAMES = {"attributes": "attribute"}


def _escaped(text: str, kept: str = "") -> str:
    """`text` with an escape for each character that a terminal would hide or act on."""
    return "".join(
        letter if letter.isprintable() or letter in kept else ascii(letter)[1:-1] for letter in text
    )


def _quoted_for_windows(word: str) -> str:
    """Both cmd and PowerShell take double quotes, and cmd takes no others."""
    if re.fullmatch(r"[\w./\\:+=*?-]+", word):
        return word
    # A backslash is special only before a double quote, and then it must be doubled.
    doubled = re.sub(r'(\\+)(?="|\Z)', r"\1\1", word)
    return '"' + doubled.replace('"', '""') + '"'


def shell_line(words: Sequence[str]) -> str:
    """`words` as one line, quoted for the shell of this platform."""
    quote = _quoted_for_windows if sys.platform == "win32" else shlex.quote
    return _escaped(" ".join(map(quote, words)))


def _flag_name(option: str) -> str:
    return _FLAG_NAMES.get(option, option).replace("_", "-")


def flags(options: Mapping[str, Any]) -> Iterator[str]:
    """The words that give these options of the library to a command."""
    for option, value in options.items():
        name = _flag_name(option)
        if isinstance(value, bool):
            yield f"--{name}" if value else f"--no-{name}"
            continue
        for each in value if isinstance(value, list | tuple) else [value]:
            yield from (f"--{name}", str(each))


def _as_flag(found: re.Match[str]) -> str:
    if found["name"] is None:
        return found[0]
    try:
        value = ast.literal_eval(found["value"] or "True")
    except (SyntaxError, ValueError):
        value = found["value"]
    return shell_line(list(flags({found["name"]: value})))


def respelled(message: str, arguments: Sequence[str]) -> str:
    """`message` with each `name=` as a flag, but not in a quotation or in one of `arguments`."""
    # A file's name stands in a message without quotes.
    words = [word for word in arguments if len(word) > 1 and re.search("[`'\"]", word)]
    verbatim = [re.escape(word) for word in sorted(words, key=len, reverse=True)]
    pattern = "|".join([*verbatim, _QUOTATION, _OPTION])
    return re.sub(pattern, _as_flag, message, flags=re.VERBOSE | re.DOTALL)


def show(kind: str, message: object, arguments: Sequence[str]) -> None:
    """Print a note or an error of the command with these `arguments` on standard error."""
    text = _escaped(respelled(str(message), arguments), kept="\n")
    click.echo(f"{kind}: {text}", err=True)


def show_command(arguments: Sequence[str], added: Mapping[str, Any]) -> None:
    """Print the command again, with the options that would make it work."""
    at = arguments.index("--") if "--" in arguments else len(arguments)
    words = ["trollsign", *arguments[:at], *flags(added), *arguments[at:]]
    click.echo(f"Try: {shell_line(words)}", err=True)


def note(message: str) -> None:
    """Issue a note, which is printed like those of the library."""
    warnings.warn(message, TrollsignWarning, stacklevel=2)
