"""The command line and the real networks that the benchmark scripts share."""

import functools
import sys
import warnings
from collections.abc import Callable, Iterator

import trollsign as ts

LARGE = ("wikipedia", "slashdot", "epinions")
BITCOIN = ("bitcoin-alpha", "bitcoin-otc")
TIMED = (*BITCOIN, "wikipedia")
load = functools.cache(ts.datasets.load)


def print_sections(*sections: Callable[[], Iterator[str]]) -> None:
    """Print the sections that the arguments name, or else all, without the library's notes."""
    warnings.simplefilter("ignore", ts.TrollsignWarning)
    known = {section.__name__: section for section in sections}
    if set(chosen := sys.argv[1:] or list(known)) - set(known):
        sys.exit(f"the sections are: {', '.join(known)}")
    for name in chosen:
        for text in known[name]():
            print(text, end="\n\n", flush=True)
