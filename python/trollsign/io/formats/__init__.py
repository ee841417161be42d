"""One reader per format other than delimited text."""

from trollsign.io.formats import (
    arrays,
    databases,
    gexf,
    gml,
    graphml,
    json_records,
    matlab,
    matrices,
    pajek,
    rfa,
    tables,
    texts,
    ucinet,
    xlsx,
)
from trollsign.io.formats.format import Format

_FAMILIES = (
    tables,
    databases,
    xlsx,
    matrices,
    arrays,
    matlab,
    graphml,
    gexf,
    gml,
    pajek,
    ucinet,
    rfa,
)

FORMATS: dict[str, Format] = {
    format.name: format for family in (*_FAMILIES, json_records, texts) for format in family.FORMATS
}
