"""Reads the report's HTML back, for the tests of it."""

import re
from html.parser import HTMLParser
from pathlib import Path
from xml.etree.ElementTree import TreeBuilder

import trollsign as ts
from support import quiet


class _Parser(HTMLParser):
    """Refuses an element that is left open or closed out of turn."""

    def __init__(self):
        super().__init__()
        self.tree, self.open = TreeBuilder(), []

    def handle_starttag(self, tag, attributes):
        self.tree.start(tag, dict(attributes))
        self.open.append(tag)
        if tag in ("meta", "img"):
            self.handle_endtag(tag)

    def handle_endtag(self, tag):
        assert self.open.pop() == tag
        self.tree.end(tag)

    def handle_data(self, data):
        if self.open:
            self.tree.data(data)


def text_of(element):
    return " ".join("".join(element.itertext()).split())


class Page:
    def __init__(self, html):
        parser = _Parser()
        parser.feed(html)
        assert not parser.open
        self.html, self.root = html, parser.tree.close()

    def part(self, name):
        return self.root.find(f".//*[@id='{name}']")

    def text(self, name):
        return text_of(self.part(name))

    def rows(self, name):
        return [[text_of(cell) for cell in row] for row in self.part(name).findall(".//tbody/tr")]

    def names(self, name):
        return [each.text for each in self.part(name).iter("bdi")]


def page_of(graph, **options):
    """The report on `graph`, written in the present folder."""
    with quiet():
        ts.report.write(graph, "report.html", **options)
    html = Path("report.html").read_text(encoding="utf-8")
    assert not re.search(r"\b(nan|inf|None|NaT)\b", html)
    return Page(html)


def feud(trolls):
    """Rows in which each of `trolls` is hostile to twelve users, who all like each other."""
    users = [f"user{number}" for number in range(12)]
    friendly = [(one, other, 1) for one in users for other in users if one != other]
    return friendly + [(troll, user, -1) for troll in trolls for user in users]
