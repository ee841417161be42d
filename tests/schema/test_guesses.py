"""Invented tables of reviews, ratings, votes and replies, whose roles must be found unaided."""

import csv
import io
import json
import random
import re
import warnings

import pytest

import trollsign as ts
from support import quiet, read, rows_of

UNSURE = ("unsure_ends", "unsure_sign")
PROSE = [
    "I want to like it, and I tried to; it broke | twice, so it goes back to the shop",
    "Good value, from start to end",
    'The "user" guide is for another item,\nI think',
    "ok",
]
#: What each kind of column holds, given a random generator and the number of the row.
CELLS = {
    "person": lambda random, row: f"p{random.randrange(12)}",
    "number": lambda random, row: random.randrange(100, 115),
    "thing": lambda random, row: f"B0{random.randrange(9)}X",
    "title": lambda random, row: f"The Tale of Part {random.randrange(9)}",
    "name": lambda random, row: random.choice(["Ann Lee", "Bo", "Cy D.", "Di"]),
    "stars": lambda random, row: random.choice([1, 2, 4, 5]),
    "sign": lambda random, row: random.choice([1, -1]),
    "truth": lambda random, row: random.choice([True, False]),
    "count": lambda random, row: random.randrange(4),
    "price": lambda random, row: random.randrange(900) / 8 + 0.01,
    "key": lambda random, row: f"k{row:x}z",
    "counter": lambda random, row: row + 1,
    "same": lambda random, row: "US",
    "year": lambda random, row: 117,
    "kind": lambda random, row: random.choice(["web", "app"]),
    "prose": lambda random, row: random.choice(PROSE),
    "date": lambda random, row: f"2021-03-{1 + row % 28:02}",
}
#: Each column is `name=kind`. The marks `<`, `>` and `!` show the source, target and sign.
READ = [
    "marketplace=same <customer_id=number review_id=key >product_id=thing product_title=title"
    " !star_rating=stars helpful_votes=count total_votes=count review_body=prose review_date=date",
    "Id=counter >ProductId=thing <UserId=person ProfileName=name HelpfulnessNumerator=count"
    " !Score=stars Summary=prose",
    "!overall=stars vote=count verified=truth <reviewerID=person >asin=thing reviewerName=name",
    "!rating=stars title=prose text=prose >asin=thing <user_id=person helpful_vote=count",
    ">listing_id=thing id=counter date=date <reviewer_id=number comments=prose !review_score=stars",
    "<User-ID=number >ISBN=thing !Book-Rating=stars",
    ">book_id=thing author=name <user_id=person !rating=stars",
    "<user_id=person >item_id=thing source=kind !rating=stars",
    "<user_id=person >song_id=thing !target=sign",
    "brewery_name=name !review_overall=stars review_aroma=stars <review_author=person"
    " >beer_id=thing",
    ">app_id=thing review_id=key language=same review=prose !recommended=truth votes_helpful=count"
    " <author.steamid=number",
    ">movie_title=title <critic_name=name publisher=kind review_content=prose !review_score=stars",
    "<user_id=number >recipe_id=thing date=date !rating=stars review=prose",
    "feedback_id=key >seller=person <buyer=person price=price !feedback_score=sign",
    "id=counter >reviewee_id=person <reviewer_id=person !stars=stars",
    "pull=counter >author=person <reviewer=person !vote=sign",
    "Id=counter >PostId=thing <UserId=number !Vote=sign CreationDate=date",
    "vote_id=key >proposal_id=thing <voter_address=person power=price !support=truth",
    "session=year chamber=same >bill_number=thing <member_id=person party=kind !vote=sign",
    "comment_id=key <author=person >parent_author=person subreddit=same body=prose !score=sign",
    "tweet_id=key text=prose >in_reply_to_user_id=number <user_id=number !sentiment=sign",
    "msg=key channel=same >to_handle=person <from_handle=person text=prose !tone=sign",
    "edition=year round=same <From~country=person >To~country=person !Points=stars",
    "report_id=key >reported_user_id=person <reporter_id=person reason=prose !outcome=sign",
    ">post_id=thing <created_by=person !reaction=sign",
    ">hotel_name=title nationality=kind <guest=person text=prose !guest_rating=stars nights=count",
    "uid=counter <profile=person >anime_uid=thing text=prose !score=stars",
    "<client=number >film=thing !note=stars",
    "season=year final=same edition=same <From~team=person >To~team=person !Points=stars",
    "rating_id=counter <user_id=number >recipe_id=thing !score=stars",
]
#: Tables in which the first columns are the ends, whatever the names of the others suggest.
IN_ORDER = [
    "<user=person >pal=person !sign=sign post_id=thing",
    "<drug=thing >gene=person !effect=sign",
    "<parent=person >child=person !sign=sign",
    "<member=person >delegate=person !sign=sign",
    "<regulator=person >gene=thing !mode=sign drug=name",
    "<user=person >movie=thing artist=name !rating=stars",
    "<x=person >y=person !sign=sign host=name",
    "<x=person >y=person !followed=sign",
    "<winner=person >loser=person !sign=sign judge=name game=thing",
    "<player1=person >player2=person !score=sign game=thing",
]
REFUSED = [
    "term=year house=same <icpsr=number >motion_ref=thing !cast=sign",
    "line=counter <who=number >whom=number !sign=sign",
    "batch=same <who=person >whom=person !feel=sign",
    "text=prose <who=person >whom=person !mark=stars",
    "<who=person date=date !mood=sign >whom=person",
    "amount=price <who=person >whom=person !mark=sign",
    "<user_id=person >item_id=thing !taste=stars look=stars",
    "study=same <genea=person typea=kind >geneb=person typeb=kind !effect=sign",
]


def invent(description, n_rows):
    """The table's header and rows, the edges that it holds, and the options that stars need."""
    columns = [column.split("=") for column in description.split()]
    generator = random.Random(description)
    rows = [[CELLS[kind](generator, row) for _, kind in columns] for row in range(n_rows)]
    source, target, sign = (
        next(at for at, (name, _) in enumerate(columns) if name[0] == mark) for mark in "<>!"
    )
    midpoint = 3 if columns[sign][1] == "stars" else 0
    edges = [
        (str(row[source]), str(row[target]), 1 if row[sign] > midpoint else -1)
        for row in rows
        if row[source] != row[target]
    ]
    header = [name.lstrip("<>!").replace("~", " ") for name, _ in columns]
    return header, rows, edges, {"midpoint": midpoint} if midpoint else {}


def written(header, rows, form):
    if form == "json":
        return "\n".join(json.dumps(dict(zip(header, row, strict=True))) for row in rows)
    text = io.StringIO()
    csv.writer(text, delimiter=form).writerows([header, *rows])
    return text.getvalue()


def edges_read(text, **options):
    with quiet():
        graph = read(text, duplicates="keep", **options)
    return [(str(source), str(target), sign) for source, target, sign in rows_of(graph)]


def refusal_of(text, **options):
    try:
        edges_read(text, **options)
    except ts.InputError as error:
        return error
    return None


def notes_of(text, **options):
    with warnings.catch_warnings(record=True) as notes:
        warnings.simplefilter("always")
        read(text, **options)
    return " ".join(str(note.message) for note in notes)


FORMS = pytest.mark.parametrize(
    ("form", "n_rows"), [(",", 8), ("\t", 300), (";", 40), ("json", 40)]
)


@FORMS
@pytest.mark.parametrize("description", READ + IN_ORDER)
def test_the_roles_are_found(description, form, n_rows):
    header, rows, edges, options = invent(description, n_rows)
    assert edges_read(written(header, rows, form), **options) == edges


@FORMS
@pytest.mark.parametrize("description", REFUSED)
def test_a_refusal_suggests_all_the_options_that_read_the_table(description, form, n_rows):
    header, rows, edges, _ = invent(description, n_rows)
    text = written(header, rows, form)
    with pytest.raises(ts.InputError) as caught:
        read(text)
    assert caught.value.code in UNSURE
    assert edges_read(text, **caught.value.suggestion) == edges


@pytest.mark.parametrize("description", [text for text in READ if "=thing" in text])
def test_people_and_things_get_the_advice_to_keep_them_apart(description):
    header, rows, _, options = invent(description, 20)
    text = written(header, rows, ",")
    assert "`bipartite=True`" in notes_of(text, **options)
    assert "`bipartite=True`" not in notes_of(text, bipartite=True, **options)


@pytest.mark.parametrize(
    "description", [text for text in READ if not re.search(r">\S+=(thing|title)", text)]
)
def test_people_who_rate_people_do_not(description):
    header, rows, _, options = invent(description, 20)
    assert "bipartite" not in notes_of(written(header, rows, ","), **options)


@pytest.mark.parametrize(("n_targets", "are_apart"), [(90, True), (25, True), (50, False)])
def test_sides_that_are_numbered_separately_are_noticed(n_targets, are_apart):
    generator = random.Random(0)
    rows = [(generator.randrange(50), generator.randrange(n_targets)) for _ in range(900)]
    text = "".join(f"{source} {target} -1\n" for source, target in rows)
    assert ("`bipartite=True`" in notes_of(text)) == are_apart


def test_ids_of_two_shapes_are_noticed():
    text = "".join(f"u{row % 7} i{row % 11} -1\n" for row in range(30))
    assert "`bipartite=True`" in notes_of(text)


def test_a_table_that_is_sorted_by_its_sources_may_start_with_one():
    rows = "".join(f"TP53,G{row},{row % 50 + 20},-1\n" for row in range(400))
    assert edges_read("gene,partner,papers,sign\n" + rows)[-1] == ("TP53", "G399", -1)


def test_a_row_number_before_columns_without_names_is_no_source():
    rows = [(row + 1, 100 + row * 7 % 13, 200 + row * 5 % 17, row % 2 * 2 - 1) for row in range(20)]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    with pytest.raises(ts.InputError) as caught:
        read(text)
    expected = [(str(source), str(target), sign) for _, source, target, sign in rows]
    assert edges_read(text, **caught.value.suggestion) == expected


def test_ids_that_recur_on_one_side_each_are_noticed():
    text = "".join(f"{'abcdefg'[row % 7]} {'stuvwxyz'[row % 8]} -1\n" for row in range(30))
    assert "`bipartite=True`" in notes_of(text)


def test_any_mixture_of_columns_is_read_or_refused_and_a_suggestion_settles_the_roles():
    generator = random.Random(0)
    columns = [column.split("=") for text in READ + IN_ORDER + REFUSED for column in text.split()]
    names = sorted({name.lstrip("<>!") for name, _ in columns} | {"iid", "source", ""})
    n_suggestions = 0
    for _ in range(400):
        header = generator.sample(names, generator.randint(1, 7))
        kinds = generator.choices(sorted(CELLS), k=len(header))
        n_rows = generator.choice([0, 1, 4, 12])
        rows = [[CELLS[kind](generator, row) for kind in kinds] for row in range(n_rows)]
        text, options = written(header, rows, ","), {"header": True, "delimiter": ","}
        if (error := refusal_of(text, **options)) and error.code in UNSURE:
            n_suggestions += 1
            again = refusal_of(text, **options, **error.suggestion)
            assert again is None or again.code not in (*UNSURE, "same_column", "no_such_column")
    assert n_suggestions > 20
