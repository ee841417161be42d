"""The numbers in Pajek and UCINET files."""


def is_count(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 40


def cell_value(word: str) -> float | str:
    """A number, or else the word, which may yet be a sign or a blank."""
    try:
        return float(word)
    except ValueError:
        return word
