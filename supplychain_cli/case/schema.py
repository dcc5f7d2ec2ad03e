"""The top level of a case file and its small blocks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Literal, get_args

import numpy as np
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    ValidationError,
    model_validator,
)

from supplychain_cli.case.calendar.fiscal import EXAMPLE, WEEKS
from supplychain_cli.case.input_limits import PERIODS
from supplychain_cli.settings import ALGORITHMS, GENES
from supplychain_cli.tables.findings import Findings, Place, suggest
from supplychain_cli.tables.headers.unit_words import UNITS
from supplychain_cli.tables.headers.units import unit_of
from supplychain_cli.tables.values.cells import (
    AMOUNT,
    POSITIVE,
    SHARE,
    Range,
    not_a_flag,
    to_flag,
    to_number,
)
from supplychain_cli.tables.yaml_tree import Block, Items, Tree


def _single(value: object) -> str:
    if not isinstance(value, str):
        raise ValueError("this is not a single value", "Give one value.")
    return str(value)


def _name(value: object) -> str:
    if not _single(value):
        raise ValueError("the name is empty", "Write a name; put 'null' in quotes.")
    return str(value)


def _number(accepted: Range, *, whole: bool = False) -> BeforeValidator:
    def read(value: object) -> float:
        text = _single(value)
        number = accepted.read(text)
        if not accepted.holds(np.array(number)):
            raise ValueError(*accepted.complaint(text, number))
        if whole and not number.is_integer():
            raise ValueError(f"'{text}' is not a whole number", "Give a whole number.")
        return number

    return BeforeValidator(read)


def _one_of(names: Sequence[str], noun: str) -> BeforeValidator:
    def read(value: object) -> str:
        if (text := _single(value)) not in names:
            raise ValueError(f"there is no {noun} '{text}'", suggest(text, names))
        return text

    return BeforeValidator(read)


def _distance_unit(value: object) -> str:
    unit = unit_of(_single(value).lower(), UNITS)
    if unit not in (UNITS["km"], UNITS["mile"]):
        raise ValueError(f"distances cannot be in '{value}'", "Write km or mi.")
    return "km" if unit == UNITS["km"] else "mi"


def _flag(value: object) -> bool:
    if (flag := to_flag(_single(value))) is None:
        raise ValueError(*not_a_flag(value))
    return flag


def _below_one(share: float) -> float:
    if share == 1:
        raise ValueError("a level of 1 leaves no outcome", "Give a number below 1, such as 0.99.")
    return share


def _listed(value: object) -> object:
    """Lets `cost` or `cost,service` stand for a list."""
    return [part.strip() for part in value.split(",")] if isinstance(value, str) else value


def _listed_sites(value: object) -> object:
    """Also takes a cell of `open_sites`, where a name may hold a comma."""
    if isinstance(value, dict) and list(value) in (["open"], ["sites"], ["open_sites"]):
        (value,) = value.values()
    if isinstance(value, str) and ";" in value:
        return [part.strip() for part in value.split(";")]
    return _listed(value)


def _phrases(link: str) -> BeforeValidator:
    """Takes `a: b`, alone or in a list, as the command line's words for the same."""

    def read(value: object) -> list[str]:
        phrases = []
        for part in value if isinstance(value, list) else [value]:
            pairs = part.items() if isinstance(part, dict) else ()
            phrases += [f"{key}{link}{_single(word)}" for key, word in pairs] or [_single(part)]
        return phrases

    return BeforeValidator(read)


def _first_days(value: object) -> object:
    if not isinstance(value, dict):
        raise ValueError("this does not say which year starts then", f"Write {EXAMPLE}.")
    return {str(name): day for name, day in value.items()}


def _counted_periods(value: object) -> object:
    if isinstance(value, list):
        return [{"name": row} if isinstance(row, str) else row for row in value]
    if not isinstance(value, str):
        return value
    count = to_number(value)
    if not (1 <= count <= PERIODS.most and count.is_integer()):
        fix = f"Give a whole number from 1 to {PERIODS.most:,}, rows of name and duration, "
        fix += "or 'from tables'."
        if count > PERIODS.most:
            raise ValueError(f"'{value}' is over the limit on the count of periods", fix)
        raise ValueError(f"'{value}' is not a count of periods", fix)
    return [{"name": str(number + 1)} for number in range(int(count))]


Label = Annotated[str, BeforeValidator(_single)]
Name = Annotated[str, BeforeValidator(_name)]
Amount = Annotated[float, _number(AMOUNT)]
Share = Annotated[float, _number(SHARE)]
Count = Annotated[int, _number(AMOUNT, whole=True)]
PositiveCount = Annotated[int, _number(POSITIVE, whole=True)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _drop_empty(cls, given: object) -> object:
        if not isinstance(given, dict):
            keys = ", ".join(cls.model_fields)
            raise ValueError("this is not a mapping", f"Write 'key: value' pairs, from: {keys}.")
        return {str(k): v for k, v in given.items() if v != "" or k not in cls.model_fields}


class Units(Strict):
    money: Label | None = None
    quantity: Label | None = None
    time: Label | None = None
    distance: Annotated[str, BeforeValidator(_distance_unit)] | None = None
    transit: Label | None = None
    emissions: Label | None = None


class PeriodRow(Strict):
    name: Name
    duration: Annotated[float, _number(POSITIVE)] = 1.0


class ScenarioRow(Strict):
    name: Name
    probability: Share
    parent: Name | None = None
    branches_at: Name | None = None


class RecoveryBlock(Strict):
    available: Amount = 0.0
    max_added: Amount = 0.0
    investment: Amount = 0.0
    upkeep: Amount = 0.0
    use_cost: Amount = 0.0


class LimitRow(Strict):
    kind: Name | None = None
    sites: list[Name] | None = None
    min_open: Count | None = None
    max_open: Count | None = None


class SolverBlock(Strict):
    algorithm: Annotated[str, _one_of(ALGORITHMS, "algorithm")] | None = None
    genes: Annotated[str, _one_of(GENES, "choice of genes")] | None = None
    population: PositiveCount | None = None
    generations: Count | None = None
    crossover: Share | None = None
    mutation: Share | None = None
    plans: PositiveCount | None = None
    time_limit: Annotated[float, _number(POSITIVE)] | None = None
    polish: Annotated[bool, BeforeValidator(_flag)] | None = None
    seed: Count | None = None


class PreferBlock(Strict):
    weights: Annotated[list[str], _phrases("=")] = []
    knee: Annotated[bool, BeforeValidator(_flag)] = False
    require: Annotated[list[str], _phrases(":")] = []


class FiscalBlock(Strict):
    starts: Annotated[dict[str, Name], BeforeValidator(_first_days)] = {}
    weeks: Annotated[str, _one_of([*WEEKS], "pattern of weeks")] | None = None


class CaseFile(Strict):
    """Tables and what-ifs pass through, since they are read column by column."""

    format: Annotated[Literal["1", "2"], _one_of(["1", "2"], "format")] = "1"
    name: Label = ""
    description: Label = ""
    units: Units = Units.model_construct()
    objectives: Annotated[list[Label], BeforeValidator(_listed)] = []
    products: Annotated[list[Name], BeforeValidator(_listed)] = ["product"]
    periods: Annotated[list[PeriodRow], BeforeValidator(_counted_periods)] = [
        PeriodRow.model_construct(name="1")
    ]
    fiscal: FiscalBlock = FiscalBlock.model_construct()
    scenarios: list[ScenarioRow] = [ScenarioRow.model_construct(name="base", probability=1.0)]
    sites: Any = None
    customers: Any = None
    lanes: Any = None
    disruptions: Any = None
    zones: Any = None
    measures: Any = None
    rules: Any = None
    carbon_price: Amount = 0.0
    discount_rate: Share = 0.0
    risk_level: Annotated[Share, AfterValidator(_below_one)] = 0.9
    recipes: Any = None
    recovery: RecoveryBlock = RecoveryBlock.model_construct()
    limits: list[LimitRow] = []
    baseline: Annotated[list[Name], BeforeValidator(_listed_sites)] = []
    prefer: PreferBlock = PreferBlock.model_construct()
    solver: SolverBlock = SolverBlock.model_construct()
    what_ifs: Any = None


@dataclass(frozen=True)
class Document:
    tree: Block
    findings: Findings
    given: CaseFile
    broken: frozenset[str]  # top-level keys with errors; `given` holds their defaults

    def place(self, *path: str | int) -> Place:
        return _place_at(self.tree, path)

    def error(self, path: Sequence[str | int], message: str, fix: str) -> None:
        field = ".".join(part for part in path if isinstance(part, str))
        self.findings.error(self.place(*path), field, message, fix)

    def warn(self, key: str, message: str, fix: str) -> None:
        self.findings.warn(self.place(key), key, message, fix)


def keys_of(top_key: str) -> list[str]:
    """The keys of the block, or of the rows, under a top-level key."""
    annotation: Any = CaseFile.model_fields[top_key].annotation
    model = (get_args(annotation) or [annotation])[0]
    return list(getattr(model, "model_fields", ()))


def read_document(tree: Block, findings: Findings) -> Document:
    try:
        return Document(tree, findings, CaseFile.model_validate(tree), frozenset())
    except ValidationError as failure:
        errors = failure.errors(include_input=False, include_url=False)
    broken = frozenset(str(error["loc"][0]) for error in errors)
    sound = {key: value for key, value in tree.items() if key not in broken}
    document = Document(tree, findings, CaseFile.model_validate(sound), broken)
    for error in errors:
        document.error(error["loc"], *_explain(error))
    return document


def _explain(error: Mapping[str, Any]) -> tuple[str, str]:
    path = error["loc"]
    match error["type"]:
        case "value_error":
            message, fix = error["ctx"]["error"].args
            return message, fix
        case "extra_forbidden":
            keys = keys_of(path[0]) if len(path) > 1 else CaseFile.model_fields
            return "unknown key", suggest(path[-1], keys)
        case "missing":
            return "the row leaves it out", "Fill it in."
        case "list_type":
            return "this is not a list", "Write [a, b], or start each item's line with '- '."
        case _:
            return error["msg"], "Correct the value."


def _place_at(tree: Tree, path: Sequence[str | int]) -> Place:
    """The place of the deepest part of the path that exists."""
    place = tree.place
    for step in path:
        if isinstance(tree, Block) and isinstance(step, str) and step in tree:
            place = tree.place_of(step)
            tree = tree[step]
            if tree.place.file != place.file:  # changed on the command line
                place = tree.place
        elif isinstance(tree, Items) and isinstance(step, int):
            tree = tree[step]
            place = tree.place
        else:
            break
    return place
