"""Texts that list their nodes above their edges: Netdraw's VNA, GUESS's GDF and yEd's TGF."""

import re

from trollsign.io.formats.text.lines import Text

#: Each matches up to the last line before the edges or their header.
_VNA = re.compile(rb"(?is)\s*\*node (?:data|properties)\b.*?\n\*tie data\b")
_GDF = re.compile(rb"(?is)\s*nodedef>.*?(?=\nedgedef>)")
_TGF = re.compile(rb"(?:\d+ [^\n]*+\n)++#(?=\r?\n\d+ \d)")


def _numbers_its_labels(lines: list[bytes]) -> bool:
    """Whether each line has a number of its own and then words, as edges above a `#` have not."""
    cells = [line.split() for line in lines]
    worded = any(not label.isdigit() for row in cells for label in row[1:2])
    return worded and len({row[0] for row in cells}) == len(cells)


def lines_of_nodes(text: Text) -> int:
    """The lines at the top that are a list of nodes."""
    if found := _VNA.match(text.head) or _GDF.match(text.head):
        return found[0].count(b"\n") + 1
    if (found := _TGF.match(text.head)) and _numbers_its_labels(found[0].split(b"\n")[:-1]):
        return found[0].count(b"\n") + 1
    return 0
