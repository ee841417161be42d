"""The command line that the benchmark scripts share."""

import sys
from collections.abc import Callable, Iterator


def print_sections(*sections: Callable[[], Iterator[str]]) -> None:
    """Print the sections that the arguments name, or else all."""
    known = {section.__name__: section for section in sections}
    if set(chosen := sys.argv[1:] or list(known)) - set(known):
        sys.exit(f"the sections are: {', '.join(known)}")
    for name in chosen:
        for text in known[name]():
            print(text, end="\n\n", flush=True)
