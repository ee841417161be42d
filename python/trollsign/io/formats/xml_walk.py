"""Walks an XML file element by element, at any depth and in any namespace."""

import re
from abc import ABC, abstractmethod
from typing import IO, Any
from xml.parsers import expat

from trollsign.exceptions import InputError
from trollsign.io.formats.format import malformed
from trollsign.io.sources.decoding import decoded
from trollsign.io.sources.streams import Stream

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']((?!(?i:utf))[\w.-]+)""")
_TRUTHS = {"true": True, "1": True, "false": False, "0": False}


def typed(text: str, kind: str | None) -> Any:
    """The value of an attribute. Text that does not suit its declared type stays text."""
    try:
        if kind in ("int", "integer", "long", "short", "byte", "biginteger"):
            return int(text)
        if kind in ("float", "double", "bigdecimal"):
            return float(text)
    except ValueError:
        return text.strip() or None
    return _TRUTHS.get(text.strip().lower(), text) if kind == "boolean" else text


class XmlWalk(ABC):
    """A subclass hears of each element as it opens and closes."""

    def __init__(self, format: str) -> None:
        self._format = format
        self._text: list[str] = []
        #: The names of the elements around the current one.
        self.path = [""]
        self._parser = expat.ParserCreate("utf-8")
        self._parser.buffer_text = True
        self._parser.StartElementHandler = self._start
        self._parser.EndElementHandler = self._end
        self._parser.CharacterDataHandler = self._text.append
        self._parser.EntityDeclHandler = self._refuse_declaration
        self._parser.AttlistDeclHandler = self._refuse_declaration
        self._parser.SkippedEntityHandler = self._refuse_declaration

    @abstractmethod
    def opened(self, name: str, attributes: dict[str, str]) -> None: ...

    @abstractmethod
    def closed(self, name: str, text: str) -> None: ...

    @property
    def line(self) -> int:
        return self._parser.CurrentLineNumber

    def error(self, cause: str) -> InputError:
        return malformed(cause, self.line)

    def required(self, element: str, attributes: dict[str, str], name: str) -> str:
        if name not in attributes:
            raise self.error(f"the <{element}> has no {name!r}; add it, or remove the element")
        return attributes[name]

    def walk(self, file: IO[bytes], encoding: str | None, notes: list[str]) -> None:
        stream = Stream(file.read)
        if encoding is None and (declared := _DECLARED.match(stream.peek(200))):
            encoding = declared[1].decode()
        try:
            for block in decoded(stream, encoding, notes):
                self._parser.Parse(block, False)
            self._parser.Parse(b"", True)
        except expat.ExpatError as error:
            cause = expat.ErrorString(error.code)
            if cause == expat.errors.XML_ERROR_NO_MEMORY:
                raise MemoryError from None
            raise malformed(
                f"it is not valid {self._format}, or is cut short ({cause}). "
                "Mend that line, or export the file again.",
                error.lineno,
            ) from None

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name = name.rpartition(":")[2]
        self._text.clear()
        self.opened(name, attributes)
        self.path.append(name)

    def _end(self, _: str) -> None:
        self.closed(self.path.pop(), "".join(self._text))
        self._text.clear()

    def _refuse_declaration(self, *_: object) -> None:
        raise self.error(
            "the file has XML entities or defaults of its own, which can expand without limit. "
            "Write them out, as `xmllint --noent --dtdattr --dropdtd` does."
        )
