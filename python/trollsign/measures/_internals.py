"""What the rest of the package may use of the measures' results, beside their public names."""

from typing import Any

from trollsign.measures._ring_evidence import Ring, Rings


def ring_details(rings: Rings) -> list[tuple[Ring, dict[str, Any]]]:
    """Each ring by positions in the graph, with its row of `rings.to_frame()`."""
    columns = rings._columns()
    return [
        (ring, {name: column[place] for name, column in columns.items()})
        for place, ring in enumerate(rings._found)
    ]
