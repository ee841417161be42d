"""Names that suggest an end of an edge, as in exports of reviews, votes and replies.

They are consulted only once a header is known and lacks a usual name for an end, so they can be
many more than the usual names, by which a header is told from an edge.
"""

import enum
import re
from functools import lru_cache

from trollsign.schema._column_names import words_of


def _any_of(words: str) -> str:
    return f"(?:{'|'.join(words.split())})"


_ACTORS = _any_of(
    "source src from voter rater truster trustor sender reviewer critic judge juror grader "
    "evaluator assessor giver commenter replier responder reporter follower endorser lender "
    "buyer guest reactor liker blocker attacker initiator nominator actor"
)
_RECEIVERS = _any_of(
    "target tgt dst to votee ratee rated trustee receiver recipient reviewed reviewee candidate "
    "nominee followee followed endorsee evaluatee borrower seller vendor host driver victim "
    "reported blocked mentioned addressee contestant friend opponent replyto inreplyto repliedto"
)
_PEOPLE = _any_of(
    "user customer client member account player participant person reader viewer listener "
    "student patient employee passenger rider shopper visitor respondent legislator senator "
    "deputy delegate mp mep politician profile steam editor annotator worker speaker screen"
)
_AUTHORS = _any_of("author owner poster creator op")
_THINGS = _any_of(
    "item product asin parentasin sku isbn movie film book business song track album artist "
    "anime manga game app joke recipe beer wine restaurant hotel listing place venue gmap shop "
    "store course show video podcast drug company brand service article paper offering "
    "bill proposal motion resolution ballot rollcall rollnumber division statement idea poll"
)
#: What people vote on or reply to, but also what a row itself may be.
_MESSAGES = _any_of("comment post answer question story submission thread topic tweet status")
#: Names that stand for a thing only where nothing says more.
_VAGUE = _any_of("title parent object entity content")
_ID = _any_of(
    "id name key no nr num number code uid uuid guid login handle slug email address pk fk url"
)

_FROM = {"from", "source", "src", "sender", "by", "child"}
_TO = {"to", "target", "tgt", "dst", "dest", "parent", "recipient", "receiver", "other"}
#: The marks that make an end only of a person, as in `parent_author` but not in `parent_id`.
_ONLY_OF_PEOPLE = {"parent", "child", "other"}
#: What may follow `from` or `to` without being a node.
_NO_NODES = re.compile(
    _any_of("date time year type kind location count label score value text lang language age")
)


class Kind(enum.Enum):
    """What a column's name says that its cells are."""

    ACTOR = enum.auto()
    RECEIVER = enum.auto()
    PERSON = enum.auto()
    AUTHOR = enum.auto()
    THING = enum.auto()
    MESSAGE = enum.auto()
    VAGUE = enum.auto()


#: The kinds that may be each end, the likeliest first.
PREFERENCES = {
    "source": (Kind.ACTOR, Kind.PERSON, Kind.AUTHOR),
    "target": (Kind.RECEIVER, Kind.THING, Kind.AUTHOR, Kind.PERSON, Kind.MESSAGE, Kind.VAGUE),
}
#: These patterns are long and seldom needed, so they are compiled only on use.
_NOUNS = {
    Kind.ACTOR: rf"{_ACTORS}(?:{_PEOPLE}|node)?{_ID}{{0,2}}",
    Kind.RECEIVER: rf"{_RECEIVERS}(?:{_PEOPLE}|{_AUTHORS}|node)?{_ID}{{0,2}}",
    Kind.AUTHOR: rf"{_AUTHORS}{_PEOPLE}?{_ID}{{0,2}}",
    Kind.PERSON: rf"{_PEOPLE}{_ID}{{0,2}}|uid",
    Kind.THING: rf"{_THINGS}(?:title|{_ID}{{0,2}})|iid",
    Kind.MESSAGE: rf"{_MESSAGES}{_ID}",
    Kind.VAGUE: rf"{_VAGUE}{_ID}|title|parent",
}
_KEYS = re.compile(
    r"(?:review|rating|vote|feedback|event|interaction|transaction|record|message|reaction|order)"
    r"(?:id|key|uuid)|uuid|guid|key|pk"
)
_HUMANS = (Kind.PERSON, Kind.AUTHOR)


def _noun_kind(words: list[str]) -> Kind | None:
    """The kind of the longest ending of `words` that is a noun, as in `review_author_id`."""
    for start in range(len(words)):
        ending = "".join(words[start:])
        for kind, nouns in _NOUNS.items():
            # The title of a review is no thing that was reviewed.
            if re.fullmatch(nouns, ending) and not (start and kind is Kind.VAGUE):
                return kind
    return None


@lru_cache(maxsize=4096)
def kind_of(name: str) -> Kind | None:
    """What a column of this name holds, if the name tells."""
    words = words_of(name)
    if not words or words[0] in ("is", "has", "n", "num", "total"):
        return None
    kind = _noun_kind(words)
    if kind is not None and kind not in _HUMANS:
        return kind
    may_be_node = not any(map(_NO_NODES.fullmatch, words))
    for directed, marks in ((Kind.RECEIVER, _TO), (Kind.ACTOR, _FROM)):
        if kind in _HUMANS and not marks.isdisjoint(words):
            return directed
        if may_be_node and words[0] in marks - _ONLY_OF_PEOPLE:
            return directed
    return Kind.ACTOR if words[-1] == "by" else kind


def names_id(name: str) -> bool:
    """Whether a name ends in `id`, as a word of its own."""
    return words_of(name)[-1:] == ["id"]


def names_row_key(name: str) -> bool:
    """Whether a column identifies the row itself, as `review_id` does."""
    return _KEYS.fullmatch("".join(words_of(name))) is not None


def name_two_kinds(source: str, target: str) -> bool:
    """Whether the names are those of people and of things, such as userId and movieId."""
    things = (Kind.THING, Kind.MESSAGE, Kind.VAGUE)
    kinds = [kind_of(name) for name in (source, target)]
    if "parent" in (source.casefold(), target.casefold()):
        return False
    if sum(kind in things for kind in kinds) != 1:
        return False
    return None not in kinds or Kind.THING in kinds
