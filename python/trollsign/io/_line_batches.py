"""The former place of `trollsign.io.formats.text.line_batches`."""

from trollsign.io.formats.text.line_batches import LineBatches as LineBatches
from trollsign.io.formats.text.line_batches import NotLinesError as NotLinesError
