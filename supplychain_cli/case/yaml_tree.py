"""YAML as a tree of text that remembers its lines.

PyYAML's own typing would read the name `NO` as false and `010` as 8, so scalars stay text until
their field is known.
"""

from typing import TypeAlias

import yaml

from supplychain_cli.case.findings import Findings, Place
from supplychain_cli.case.text_file import refusal

LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
DEEPEST = 50


class Text(str):
    place: Place


class Items(list["Tree"]):
    place: Place


class Block(dict[str, "Tree"]):
    """A mapping, whose keys are `Text`."""

    place: Place


Tree: TypeAlias = Text | Items | Block


def text_at(value: str, place: Place) -> Text:
    text = Text(value)
    text.place = place
    return text


def block_at(pairs: dict[str, Tree], place: Place) -> Block:
    block = Block(pairs)
    block.place = place
    return block


def items_at(values: list[Tree], place: Place) -> Items:
    items = Items(values)
    items.place = place
    return items


def place_of_key(block: Block, key: str) -> Place:
    return next((k.place for k in block if k == key and isinstance(k, Text)), block.place)


def parse_yaml(source: str, file: str, findings: Findings, *, numbered: bool = True) -> Tree:
    try:
        root = yaml.compose(source, Loader=LOADER)
        if root is None:
            return text_at("", Place(file))
        return _Converter(file, numbered, findings).convert(root, 0)
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        line = mark.line + 1 if mark and numbered else None
        problem = getattr(error, "problem", None) or str(error).splitlines()[0]
        fix = "Check the indentation, brackets and quotes here and just above."
        if line and "\t" in "".join(source.split("\n")[line - 1 : line]):
            fix = "Indent with spaces, not tabs."
        elif "alias" in str(error):
            fix = "To scale a value write x1.2; put other text that starts with * in quotes."
        raise refusal(Place(file, line), f"not valid YAML: {problem}", fix) from None


class _Converter:
    def __init__(self, file: str, numbered: bool, findings: Findings) -> None:
        self.file, self.numbered, self.findings = file, numbered, findings
        self.done: dict[int, Tree] = {}  # an alias is converted once, however often it is used

    def convert(self, node: yaml.Node, depth: int) -> Tree:
        place = Place(self.file, node.start_mark.line + 1 if self.numbered else None)
        if isinstance(node, yaml.ScalarNode):
            return text_at("" if node.tag.endswith(":null") else node.value.strip(), place)
        if depth > DEEPEST:
            message = f"nested over {DEEPEST} levels deep, or inside itself"
            raise refusal(place, message, "Flatten it.")
        if id(node) not in self.done:
            if isinstance(node, yaml.SequenceNode):
                values = [self.convert(item, depth + 1) for item in node.value]
                self.done[id(node)] = items_at(values, place)
            else:
                self.done[id(node)] = block_at(self.pairs(node, depth + 1), place)
        return self.done[id(node)]

    def pairs(self, node: yaml.Node, depth: int) -> dict[str, Tree]:
        own: dict[str, Tree] = {}
        merged: dict[str, Tree] = {}
        for key_node, value_node in node.value:
            key, value = self.convert(key_node, depth), self.convert(value_node, depth)
            if not isinstance(key, Text):
                self.findings.error(key.place, "", "a key must be plain text", "Write a name.")
            elif key_node.tag.endswith(":merge"):
                for parent in value if isinstance(value, Items) else [value]:
                    if isinstance(parent, Block):
                        merged = parent | merged
                    else:
                        self.findings.error(key.place, key, "not a mapping", "Merge a mapping.")
            elif key in own:
                message = f"the key is given twice (first at {own[key].place})"
                self.findings.error(key.place, key, message, "Keep one of them.")
            else:
                own[key] = value
        return own | {key: value for key, value in merged.items() if key not in own}
