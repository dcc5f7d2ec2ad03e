"""YAML as a tree of text that remembers its lines.

PyYAML's own typing would read the name `NO` as false and `010` as 8, so scalars stay text until
their field is known.
"""

import re
from collections.abc import Iterable, Iterator, Mapping
from itertools import takewhile
from typing import Any, Self, TypeAlias

import yaml

from supplychain_cli.tables.findings import Findings, Place, refusal
from supplychain_cli.tables.formats.decoding import tidy
from supplychain_cli.tables.input_limits import ALIASED, NESTING

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
NULLS = ("~", "null", "Null", "NULL")
LINE_START = re.compile(r"^[- \xa0]*(?:[\w.]+:[ \xa0]+)?", re.MULTILINE)
STAR_FIX = "To scale a value write x1.2; put other text that starts with * in quotes."


class Text(str):
    """A YAML scalar as it was written, with its place."""

    place: Place

    @classmethod
    def at(cls, value: str, place: Place) -> Self:
        text = cls(value if value == "\t" else tidy(value))  # a lone tab is a delimiter
        text.place = place
        return text


class Items(list["Tree"]):
    """A YAML list, with its place."""

    def __init__(self, values: Iterable["Tree"], place: Place) -> None:
        super().__init__(values)
        self.place = place


class Block(dict[str, "Tree"]):
    """A mapping, whose keys are `Text` if they were read from a file."""

    def __init__(self, pairs: Mapping[str, "Tree"], place: Place) -> None:
        super().__init__({k if isinstance(k, Text) else tidy(k): v for k, v in pairs.items()})
        self.place = place

    def place_of(self, key: str) -> Place:
        return next((k.place for k in self if k == key and isinstance(k, Text)), self.place)


Tree: TypeAlias = Text | Items | Block


def parse_yaml(source: str, file: str, findings: Findings, *, numbered: bool = True) -> Tree:
    if "\xa0" in source:  # as pasted from a web page; YAML does not count it as a space
        source = LINE_START.sub(lambda start: start[0].replace("\xa0", " "), source)
    try:
        return _Builder(yaml.parse(source, Loader=LOADER), file, numbered, findings).document()
    except (yaml.YAMLError, UnicodeError) as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark and numbered else None
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        fix = "Check the indentation, brackets and quotes here and just above."
        written = "".join(re.split(r"\r\n?|\n", source)[line - 1 : line]) if line else ""
        if written.startswith("```"):
            fix = "Remove the ``` lines, which are Markdown."
        elif "\t" in written:
            fix = "Indent with spaces, not tabs."
        elif "nesting" in problem:  # some releases of libyaml stop first, while looking ahead
            problem = f"nested over the limit of {NESTING.most} levels deep"
            fix = NESTING.fix
        elif "alias" in str(error):
            fix = STAR_FIX
        elif "escape" in str(error) or "hexdecimal" in str(error):
            fix = "Write a path with / or in single quotes."
        raise refusal(Place(file, line), f"not valid YAML: {problem}", fix) from None


class _Builder:
    """Works from the parser's events, since libyaml's composer recurses without a bound."""

    def __init__(
        self, events: Iterator[yaml.Event], file: str, numbered: bool, findings: Findings
    ) -> None:
        self.events = events
        self.file = file
        self.numbered = numbered
        self.findings = findings
        self.anchors: dict[str, tuple[Tree, int, int]] = {}  # each with its size and height
        self.size = self.aliased = self.deepest = 0  # as if each alias were written out

    def place(self, event: Any) -> Place:
        return Place(self.file, event.start_mark.line + 1 if self.numbered else None)

    def document(self) -> Tree:
        tree: Tree = Text.at("", Place(self.file))
        for event in self.events:
            if isinstance(event, yaml.NodeEvent):
                found = self.build(event, 0)
                if tree and found:
                    fix = "Keep one document: remove the '---' line above."
                    raise refusal(found.place, "a second YAML document starts here", fix)
                tree = tree or found
        return tree

    def build(self, event: Any, depth: int) -> Tree:
        place = self.place(event)
        if isinstance(event, yaml.AliasEvent):
            return self.alias(str(event.anchor), place, depth)
        NESTING.require(depth, "this is nested", place)
        size = self.size
        deepest = self.deepest
        self.size = size + 1
        self.deepest = depth
        tree: Tree
        if isinstance(event, yaml.ScalarEvent):
            is_null = event.implicit[0] and event.value in NULLS
            tree = Text.at("" if is_null else event.value, place)
        elif isinstance(event, yaml.SequenceStartEvent):
            tree = Items([self.build(item, depth + 1) for item in self.children()], place)
        else:
            tree = Block(self.pairs(depth + 1), place)
        if event.anchor:
            self.anchors[event.anchor] = tree, self.size - size, self.deepest - depth
        self.deepest = max(self.deepest, deepest)
        return tree

    def children(self) -> Iterator[Any]:
        return takewhile(lambda event: not isinstance(event, yaml.CollectionEndEvent), self.events)

    def alias(self, name: str, place: Place, depth: int) -> Tree:
        if name not in self.anchors:
            message = f"not valid YAML: the alias *{name} is undefined, or nested inside itself"
            raise refusal(place, message, f"Define &{name} above it. {STAR_FIX}")
        tree, size, height = self.anchors[name]
        self.size = self.size + size
        self.aliased = self.aliased + size
        self.deepest = max(self.deepest, depth + height)
        ALIASED.require(self.aliased, "the aliases up to here expand to", place)
        NESTING.require(self.deepest, "this is nested", place)
        return tree

    def pairs(self, depth: int) -> dict[str, Tree]:
        own: dict[str, Tree] = {}
        merged: dict[str, Tree] = {}
        places: dict[str, Place] = {}
        for event in self.children():
            key = self.build(event, depth)
            value = self.build(next(self.events), depth)
            if not isinstance(key, Text):
                self.findings.error(key.place, "", "a key must be plain text", "Write a name.")
            elif key == "<<" and not getattr(event, "style", None):
                for parent in value if isinstance(value, Items) else [value]:
                    if isinstance(parent, Block):
                        merged = parent | merged
                    else:
                        self.findings.error(key.place, key, "not a mapping", "Merge a mapping.")
            elif key in own:
                message = f"the key is given twice (first at {places[key]})"
                self.findings.error(key.place, key, message, "Keep one of them.")
            else:
                own[key] = value
                places[key] = key.place
        return own | {key: value for key, value in merged.items() if key not in own}
