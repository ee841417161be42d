"""Text beyond ASCII is checked and passed on in blocks of whole characters."""

import io

import pytest

import trollsign as ts
from trollsign.io.sources.decoding import decoded
from trollsign.io.sources.streams import Stream


class ShortBlocks(Stream):
    def __init__(self, data, size):
        super().__init__(io.BytesIO(data).read)
        self.size = size

    def read_block(self):
        return self.read(self.size)


def text_of(data, size):
    return "".join(block.decode() for block in decoded(ShortBlocks(data, size), None, []))


@pytest.mark.parametrize("size", range(1, 12))
def test_no_block_ends_within_a_character(size):
    text = "ann,zoë,1\n李,🙂🙂,-1\n" * 3 + "€"
    assert text_of(text.encode(), size) == text


@pytest.mark.parametrize("size", range(4, 12))
@pytest.mark.parametrize("ending", [b"caf\xe9,b,1\n", "€".encode()[:2]])
def test_utf8_that_goes_on_in_another_encoding_or_is_cut_short_is_refused(ending, size):
    with pytest.raises(ts.InputError, match="not valid utf-8"):
        text_of("ann,bob,1\nann,zoë,1\nbob,ann,1\n".encode() + ending, size)


@pytest.mark.parametrize("size", range(4, 12))
def test_a_late_byte_beyond_ascii_may_still_show_windows_1252(size):
    text = "ann,bob,1\n" * 3 + "café,bob,1\n"
    assert text_of(text.encode("cp1252"), size) == text
