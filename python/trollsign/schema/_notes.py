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


def as_warning(notes: Sequence[str], name: str | None) -> TrollsignWarning | None:
    """All `notes` about the input called `name` as one warning, with the first one's fields."""
    if not notes:
        return None
    first, *others = notes
    text = " ".join([first, *(note[0].upper() + note[1:] for note in others)])
    return TrollsignWarning(
        f"{name}: {text}" if name else text,
        code=getattr(first, "code", None),
        path=name,
        option=getattr(first, "option", None),
    )
