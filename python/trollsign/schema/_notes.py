"""The notes that are gathered while one input is read, and told to the user as one warning."""

from collections.abc import Sequence

from trollsign.exceptions import TrollsignWarning


class Note(str):
    """A note's text, with fields for programs. A list of notes may also hold plain strings."""

    code: str | None
    option: str | None

    def __new__(cls, text: str, code: str | None = None, option: str | None = None) -> "Note":
        note = super().__new__(cls, text)
        note.code, note.option = code, option
        return note


def fields_of(note: str) -> tuple[str | None, str | None]:
    """The code and the option of a note, which a plain string lacks."""
    return (note.code, note.option) if isinstance(note, Note) else (None, None)


def as_warning(notes: Sequence[str], name: str | None) -> TrollsignWarning | None:
    """All `notes` about the input called `name` as one warning, with the first one's fields."""
    if not notes:
        return None
    first, *others = notes
    text = " ".join([first, *(note[0].upper() + note[1:] for note in others)])
    code, option = fields_of(first)
    return TrollsignWarning(
        f"{name}: {text}" if name else text, code=code, path=name, option=option
    )
