"""What the names of a table's columns say about their roles."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

ROLES = ("source", "target", "sign")
#: The names under which libraries write a frame's index.
INDEX_NAMES = ("", "Unnamed: 0", "__index_level_0__")

#: The usual names of each role's column. An earlier group beats a later one.
_NAMES = {
    "source": [
        "source src from",
        "voter rater truster trustor sender origin start node1 user1 id1 nodea usera",
        "user reviewer author follower actor head u i",
        "regulator tf transcriptionfactor",
    ],
    "target": [
        "target tgt dst dest destination to",
        "votee ratee rated trustee receiver recipient candidate end node2 user2 id2 nodeb userb",
        "item product followee tail v j",
        "regulated",
    ],
    "sign": [
        "sign signs",
        "rating weight vote vot polarity sentiment linksentiment trust stance stars",
        "label value score",
    ],
}
_RANKS = {
    role: {name: rank for rank, group in enumerate(groups) for name in group.split()}
    for role, groups in _NAMES.items()
}
_AFFIXES = re.compile(
    r"^(?:edge|link|id)?(.+?)(?:node|user|account|vertex|gene|genesymbol)?(?:id|name)?$"
)
_INCIDENTAL = re.compile(
    r"|unnamed\d+|(?:edge|row)?(?:id|index|idx|no|nr|number)|row|indexlevel\d+|level0|ts|year"
    r"|.*timestamp.*|(?:unix|date)?time|date|(?:created|updated)(?:at|on)?|comments?|notes?"
    r"|pmids?|pubmed(?:ids?)?"
)

#: Names under which signs often stand, but so do other things.
_KINDS = re.compile(
    r"(?:edge|link|interaction|regulation|regulatory|relation|relationship)?"
    r"(?:effect|interaction|mode|regulation|relation|relationship|type|kind|action)"
    r"|modeof(?:regulation|action)|mor|direction|regulatorymode|(?:ri)?function"
)
_SECOND = {"a": "b", "1": "2"}
_MAGNITUDES = ("weight", "value", "score")
#: RecBole and Neo4j add a type to a name, as in `rating:float`.
_TYPE_SUFFIX = re.compile(r"(?i)(?<=\w):(?:token|float|double|int|long|string|boolean|datetime)$")
_WORD = re.compile(r"[A-Z]+(?![a-z])|[A-Z]?[^\W\dA-Z_]+|\d+")

_EVENT = r"(?:edge|link|event|vote|rating|review|creation|created?|post|tx|transaction|block)?"
_UNIT = r"(?:utc|gmt|iso|unix|epoch|[mun]?s|secs?|seconds|millis)?"
#: The usual names of a column of times. An earlier pattern beats a later one.
_TIMES = [
    re.compile(rf"(?:unix|epoch|utc|exact)?{_EVENT}(?:timestamp|datetime|time|ts|epoch){_UNIT}"),
    re.compile(rf"(?:created|rated|voted|posted|reviewed|sent)(?:at|on)?{_UNIT}|datecreated"),
    re.compile(rf"{_EVENT}date{_UNIT}|dat|when"),
    re.compile(r".*timestamp.*|start(?:time|date)?|(?:updated|modified)(?:at|on)?"),
    re.compile(r"year"),
]


class ColumnSpec(NamedTuple):
    """The user's choices: a name, a position from 0, `None` to detect, or `False` for no column."""

    source: str | int | None = None
    target: str | int | None = None
    sign: str | int | None = None
    time: str | int | None = None
    #: Whether 04/05/2013 is in May. `None` leaves that to the column.
    day_first: bool | None = None
    #: Whether those two were meant for another file, so that this one may lack the column.
    time_is_optional: bool = False

    @property
    def has_ends(self) -> bool:
        """Whether the user has said where the source or the target is."""
        return self.source is not None or self.target is not None


def _plain(name: str) -> str:
    # RegulonDB numbers its columns, as in `2)regulatorName`.
    return re.sub(r"^\(?\d+\)(?=\s*[^\W\d])|[\W_]", "", _TYPE_SUFFIX.sub("", name).casefold())


def words_of(name: str) -> list[str]:
    """The words of a name in lower case, whether it is written `userId` or `user_id`."""
    return [word.casefold() for word in _WORD.findall(_TYPE_SUFFIX.sub("", name[:200]))]


def twins(names: Sequence[str]) -> list[tuple[int, int]]:
    """The pairs of columns whose names differ only in A and B, or in 1 and 2."""
    plain = [_plain(name[:80]) for name in names]
    places = {name: at for at, name in enumerate(plain)}
    return [
        (at, places[twin])
        for at, name in enumerate(plain)
        for mark in re.finditer(r"a|(?<!\d)1(?!\d)", name)
        if (twin := name[: mark.start()] + _SECOND[mark[0]] + name[mark.end() :]) in places
    ]


def best(role: str, names: Sequence[str], taken: Collection[int | None] = ()) -> list[int]:
    """The columns whose names suit `role` best."""
    ranks = {}
    for at, name in enumerate(map(_plain, names)):
        stem = _AFFIXES.sub(r"\1", name)
        rank = _RANKS[role].get(name, _RANKS[role].get(stem, math.inf) + 0.5)
        if rank < math.inf and at not in taken:
            ranks[at] = rank
    lowest = min(ranks.values(), default=None)
    return [at for at, rank in ranks.items() if rank == lowest]


def named(name: str, names: Sequence[str]) -> list[int]:
    """The columns called `name`, or else those that differ only in case and punctuation."""
    exact = [at for at, other in enumerate(names) if other == name]
    return exact or [at for at, other in enumerate(names) if _plain(other) == _plain(name) != ""]


def names_role(role: str, names: Sequence[str], wanted: ColumnSpec) -> bool:
    """Whether a row of `names` has the column for `role`."""
    choice = getattr(wanted, role)
    return bool(named(choice, names) if isinstance(choice, str) else best(role, names))


def listed(names: Iterable[object]) -> str:
    """The first few names, quoted and shortened for a message."""
    shown = [repr(str(name)[:40]) for name in names]
    return ", ".join(shown[:12]) + ", ..." * (len(shown) > 12)


def plainly_names_ends(names: Sequence[str]) -> bool:
    """Whether a row has names for both ends that are hardly ever ids, such as source and target."""
    stems = {_AFFIXES.sub(r"\1", name) for name in map(_plain, names)}
    return all(any(_RANKS[role].get(stem) == 0 for stem in stems) for role in ("source", "target"))


def is_incidental(name: str) -> bool:
    """Whether a column is an index, a time or a remark."""
    return _INCIDENTAL.fullmatch(_plain(name)) is not None


def bounds_an_interval(name: str) -> bool:
    """Whether a column says when an edge begins or ceases to exist."""
    return _plain(name) in ("start", "end")


def time_ranks(names: Sequence[str]) -> dict[int, int]:
    """The columns whose names suit times, each with a rank that is 0 for the best names."""
    ranks: dict[int, int] = {}
    for at, name in enumerate(map(_plain, names)):
        for rank, pattern in enumerate(_TIMES):
            if pattern.fullmatch(name):
                ranks.setdefault(at, rank)
    return ranks


def may_name_signs(name: str) -> bool:
    return _KINDS.fullmatch(_plain(name)) is not None


def plainly_names_signs(name: str) -> bool:
    return _RANKS["sign"].get(_AFFIXES.sub(r"\1", _plain(name))) == 0


def names_magnitudes(name: str) -> bool:
    return _AFFIXES.sub(r"\1", _plain(name)) in _MAGNITUDES
