"""Reads what a case says about a file: a path, `path#Sheet`, or a mapping with `file`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path

from supplychain_cli.errors import InputError
from supplychain_cli.tables.findings import refusal, suggest
from supplychain_cli.tables.headers.hints import field_hint
from supplychain_cli.tables.headers.matching import field_named
from supplychain_cli.tables.input_limits import LOOKUPS
from supplychain_cli.tables.shelf import exists
from supplychain_cli.tables.source import NO_HEADER, Lookup, Source
from supplychain_cli.tables.spec import TableSpec
from supplychain_cli.tables.tally import Factor
from supplychain_cli.tables.values.cells import LARGEST, not_a_flag, to_flag, to_number
from supplychain_cli.tables.yaml_tree import Block, Items, Text, Tree

SETTINGS = (
    *("file", "sheet", "encoding", "delimiter", "decimal", "header_row"),
    *("columns", "ignore", "empty", "values", "matrix", "transpose", "totals"),
    *("lookup", "where", "across", "replace", "scale", "sum", "adds_lanes", "day_first"),
)
LOOKUP_SETTINGS = (
    *("file", "sheet", "encoding", "delimiter", "decimal", "header_row"),
    *("match", "columns", "ignore", "where"),
)
SPELLINGS = {
    **{"path": "file", "sheet_name": "sheet", "sep": "delimiter", "separator": "delimiter"},
    **{"rename": "columns", "ignore_columns": "ignore", "na_values": "empty"},
}
DECIMALS = {".": ".", ",": ",", "point": ".", "dot": ".", "period": ".", "comma": ","}
DELIMITERS = {
    **{mark: mark for mark in ",;|:^~\t"},
    **{"comma": ",", "semicolon": ";", "bar": "|", "pipe": "|", "tab": "\t", "\\t": "\t"},
    **{"space": " ", "spaces": " ", "whitespace": " "},
    "": "\t",  # "\t" in YAML, once trimmed
}
TOTALS = {"drop": "drop", "keep": "keep"}
EXAMPLES = {
    "columns": "{Their header: field}",
    "lookup": "{file: places.csv, match: Their header}",
    "where": "{Their header: [values to keep]}",
    "across": "{period: demand}",
    "replace": "{field: {their word: ours}}",
    "scale": "{field: 1/26}",
}
WITH_SHEET = re.compile(r"(.+?\.\w+)[#!](.+)")


def read_source(
    part: Text | Block, spec: TableSpec, folder: Path, known: Sequence[str] = SETTINGS
) -> Source:
    """Raises `InputError` for a setting that is unknown or wrong."""
    block = part if isinstance(part, Block) else Block({"file": part}, part.place)
    block = _respelt(block)
    given = _Settings(block, spec)
    if "adds_lanes" in block and "adds_lanes" not in spec.columns:
        raise given.refuse("adds_lanes", f"{spec.name} add no lanes", "Remove it.")
    for key in block:
        if key not in known:
            is_field = key in spec.columns and "values" in known
            fix = "Put it under 'values'." if is_field else suggest(key, known)
            raise given.refuse(key, "unknown setting of a file", fix)
    file = given.text("file") or ""
    sheet = given.text("sheet")
    if not exists(folder / file):
        if sheet is None and (parts := WITH_SHEET.fullmatch(file)):
            file = parts[1]
            sheet = parts[2].strip()
        file = file.replace("\\", "/")
    header_row = given.text("header_row")
    if header_row and header_row.lower() == "none":
        header_row = str(NO_HEADER)
    elif header_row and not re.fullmatch(r"[1-9][0-9]{0,8}", header_row):
        fix = "Count rows from 1, or write none."
        raise given.refuse("header_row", f"'{header_row}' is not a row", fix)
    matrix = given.text("matrix")
    transpose = to_flag(given.text("transpose") or "false")
    if matrix and spec.name != spec.matrix_table:
        message = f"only {spec.matrix_table} can come from a matrix"
        raise given.refuse("matrix", message, "Give a row for each.")
    if matrix and field_named(matrix, spec) not in spec.fields:
        fix = field_hint(matrix, spec, spec.fields)
        raise given.refuse("matrix", f"{spec.name} have no field '{matrix}'", fix)
    if matrix and "columns" in block:
        raise given.refuse("columns", "a matrix's headers are places, not fields", "Remove it.")
    for key in ("lookup", "where", "across"):
        if matrix and key in block:
            raise given.refuse(
                key, "a matrix takes no such setting", "Leave places out by 'ignore'."
            )
    if header_row == str(NO_HEADER) and (matrix or "across" in block):
        fix = "Put a row of names above the numbers."
        raise given.refuse("header_row", "only a header can say what these columns are for", fix)
    if transpose is None or (transpose and not matrix):
        raise given.refuse("transpose", "this turns a matrix", "Give true or false, and 'matrix'.")
    return Source(
        folder / file,
        block["file"].place,
        sheet=sheet,
        encoding=given.text("encoding"),
        delimiter=given.choice("delimiter", DELIMITERS, "Use ',', ';', '|', tab or space."),
        header_row=int(header_row) if header_row else None,
        decimal=given.choice("decimal", DECIMALS, "Use '.' or ',', in quotes."),
        columns=given.columns(),
        ignore=given.texts("ignore"),
        empty=given.texts("empty"),
        values=given.values(),
        overridden=given.overridden(),
        matrix=field_named(matrix, spec) if matrix else None,
        transpose=transpose,
        totals=given.choice("totals", TOTALS, "Use drop or keep."),
        day_first=given.flag("day_first"),
        lookups=given.lookups(folder),
        where=given.conditions(),
        across=given.across(),
        replace=given.replacements(),
        scale=given.factors(),
        sum=tuple(dict.fromkeys(given.number_field("sum", name) for name in given.texts("sum"))),
    )


def names_a_file(part: Block) -> bool:
    return "file" in part or "path" in part


def _respelt(block: Block) -> Block:
    """Gives settings their own names. One that is given twice keeps its alias, and is refused."""
    pairs: dict[str, Tree] = {}
    for key, value in block.items():
        name = SPELLINGS.get(key, key)
        is_taken = name in block or name in pairs
        pairs[key if is_taken else Text.at(name, block.place_of(key))] = value
    return Block(pairs, block.place)


class _Settings:
    def __init__(self, block: Block, spec: TableSpec) -> None:
        self.block = block
        self.spec = spec

    def refuse(self, key: str, message: str, fix: str) -> InputError:
        return refusal(self.block.place_of(key), message, fix, f"{self.spec.name}.{key}")

    def _single(self, key: str, value: Tree) -> Text:
        if not isinstance(value, Text):
            raise self.refuse(key, "this is not a single value", "Give text, in quotes if need be.")
        return value

    def text(self, key: str) -> str | None:
        if key not in self.block:
            return None
        if not (text := self._single(key, self.block[key])):
            raise self.refuse(key, "the setting has no value", "Give one, or remove it.")
        return str(text)

    def choice(self, key: str, options: Mapping[str, str], fix: str) -> str | None:
        if key not in self.block:
            return None
        text = self._single(key, self.block[key])
        if text.lower() not in options:
            raise self.refuse(key, f"'{text}' is not one of the choices", fix)
        return options[text.lower()]

    def flag(self, key: str) -> bool | None:
        if (text := self.text(key)) is not None and to_flag(text) is None:
            raise self.refuse(key, *not_a_flag(text))
        return None if text is None else to_flag(text)

    def texts(self, key: str) -> tuple[str, ...]:
        if (value := self.block.get(key)) is None:
            return ()
        items = value if isinstance(value, Items) else [value]
        return tuple(str(self._single(key, item)) for item in items)

    def _mapping(self, key: str, value: Tree | None) -> Block:
        if value is not None and not isinstance(value, Block):
            example = EXAMPLES.get(key, "{field: value}")
            raise self.refuse(key, "this is not a mapping", f"Write it as {example}.")
        return value or Block({}, self.block.place)

    def pairs(self, key: str) -> dict[str, str]:
        value = self._mapping(key, self.block.get(key))
        return {name: self._single(key, item) for name, item in value.items()}

    def field(self, key: str, name: str) -> str:
        if found := field_named(name, self.spec):
            return found
        raise self.refuse(key, f"there is no field '{name}'", field_hint(name, self.spec))

    def values(self) -> dict[str, str]:
        values = {self.field("values", name): text for name, text in self.pairs("values").items()}
        if self.text("adds_lanes"):
            values["adds_lanes"] = self._single("adds_lanes", self.block["adds_lanes"])
        return values

    def overridden(self) -> tuple[tuple[str, str], ...]:
        keys = [*self.pairs("values"), *({"adds_lanes"} & self.block.keys())]
        fields = [field_named(key, self.spec) for key in keys]
        last = {field: number for number, field in enumerate(fields)}
        return tuple(
            (key, keys[last[field]])
            for number, (key, field) in enumerate(zip(keys, fields, strict=True))
            if last[field] != number
        )

    def columns(self) -> dict[str, str]:
        pairs = list(self.pairs("columns").items())
        own = self.spec.columns
        if all(left in own for left, _ in pairs) and not all(right in own for _, right in pairs):
            pairs = [(right, left) for left, right in pairs]
        return {str(header): self.field("columns", name) for header, name in pairs}

    def number_field(self, key: str, name: str) -> str:
        if (found := self.field(key, name)) not in self.spec.ranges:
            raise self.refuse(key, f"{found} is not a number", "Name a field that holds numbers.")
        return found

    def _by_field(self, key: str) -> dict[str, Tree]:
        given = self._mapping(key, self.block.get(key))
        by_field = {self.field(key, name): value for name, value in given.items()}
        if len(by_field) < len(given):
            raise self.refuse(key, "one field is given under two names", "Keep one of them.")
        return by_field

    def lookups(self, folder: Path) -> tuple[Lookup, ...]:
        given = self.block.get("lookup", Items([], self.block.place))
        parts = given if isinstance(given, Items) else [given]
        LOOKUPS.require(len(parts), "the source has", given.place, f"{self.spec.name}.lookup")
        return tuple(self._lookup(self._mapping("lookup", part), folder) for part in parts)

    def _lookup(self, part: Block, folder: Path) -> Lookup:
        if not (names_a_file(part) and part.get("match")):
            fix = f"Write it as {EXAMPLES['lookup']}."
            raise self.refuse("lookup", "a lookup needs 'file' and 'match'", fix)
        inner = _Settings(part, self.spec)
        if isinstance(part["match"], Block):
            match = inner.pairs("match")
        else:
            match = {header: header for header in inner.texts("match")}
        return Lookup(read_source(part, self.spec, folder, LOOKUP_SETTINGS), match)

    def conditions(self) -> dict[str, tuple[str, ...]]:
        inner = _Settings(self._mapping("where", self.block.get("where")), self.spec)
        conditions = {header: inner.texts(header) for header in inner.block}
        if not all(conditions.values()):
            raise self.refuse("where", "an empty list keeps no row", "List the values to keep.")
        return conditions

    def across(self) -> tuple[str, str] | None:
        if "across" not in self.block:
            return None
        pairs = list(self.pairs("across").items())
        axes = self.spec.axes
        axis = field_named(pairs[0][0], self.spec) if len(pairs) == 1 else None
        if axis is None or axis not in axes:
            fix = f"Write it as {EXAMPLES['across']}, with one of: {', '.join(axes)}."
            fix = fix if axes else f"Remove it: {self.spec.name} do not vary."
            raise self.refuse("across", "this does not say what heads the columns", fix)
        if (name := self.field("across", pairs[0][1])) not in self.spec.fields:
            fix = field_hint(name, self.spec, self.spec.fields)
            raise self.refuse("across", f"the cells cannot hold {name}", fix)
        return axis, name

    def replacements(self) -> dict[str, dict[str, str]]:
        return {
            name: {
                old: self._single("replace", new)
                for old, new in self._mapping("replace", words).items()
            }
            for name, words in self._by_field("replace").items()
        }

    def factors(self) -> dict[str, Factor]:
        factors = {}
        for name, value in self._by_field("scale").items():
            text = self._single("scale", value)
            numbers = [to_number(part) for part in text.split("/")]
            if len(numbers) > 2 or not all(1 / LARGEST <= n <= LARGEST for n in numbers):
                fix = "Give a number above 0, such as 1000 or 0.5, or a fraction such as 1/26."
                raise self.refuse("scale", f"'{text}' is not a factor", fix)
            factors[self.number_field("scale", name)] = Factor(*numbers)
        return factors
