"""The words of `--require` and `--weights`, which `solve`, `pick` and a case's `prefer` share."""

import math
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

from supplychain_cli.errors import Fault, InputError
from supplychain_cli.model.declared import OBJECTIVES, Objective
from supplychain_cli.tables.findings import suggest
from supplychain_cli.tables.values.cells import hundredth

TODAY = re.compile(r"(?:today|baseline)\s*(?:([+-])\s*(.+))?", re.IGNORECASE)
_SITE = re.compile(r"(open|closed?)\s*[:= ]\s*(.+)", re.IGNORECASE | re.DOTALL)
_BOUND = re.compile(r"([^<>=≤≥]+)(<=|>=|=<|=>|==|[<>=≤≥])([^<>=≤≥]+)")
_SPELLINGS = {"=<": "<=", "≤": "<=", "=>": ">=", "≥": ">=", "==": "="}
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d*)?")
_NEXT_BOUND = re.compile(r"[,;]\s*(?=[^\W\d])")
T = TypeVar("T")


class UnreadableError(Exception):
    """With what is wrong, and the fix."""


def read_each(
    texts: Sequence[str],
    sites: Sequence[str],
    on_site: Callable[[int, bool], T],
    on_bound: Callable[[str, str, str], T],
) -> list[T]:
    """`on_site` gets a site and whether it is open; `on_bound` a word, relation and amount."""
    found = list[T]()
    faults = []
    for text in map(str.strip, texts):
        try:
            if site := _SITE.fullmatch(text):
                found.append(on_site(_site(site[2], sites), site[1].lower() == "open"))
            else:
                found += [on_bound(*_bound(part)) for part in _NEXT_BOUND.split(text)]
        except UnreadableError as error:
            faults.append(Fault(error.args[0], error.args[1], field=f"--require {text}"))
    if faults:
        raise InputError(faults)
    return found


def _site(word: str, names: Sequence[str]) -> int:
    alike = [word] if word in names else [n for n in names if n.casefold() == word.casefold()]
    if len(alike) != 1:
        raise UnreadableError(f"the case has no site '{word}'", suggest(word, names))
    return names.index(alike[0])


def _bound(text: str) -> tuple[str, str, str]:
    if not (found := _BOUND.fullmatch(text)):
        fix = "Write 'service>=0.95' or open:SITE, in quotes: a shell takes < and > for files."
        raise UnreadableError("this is not a requirement", fix)
    return found[1].strip(), _SPELLINGS.get(found[2], found[2]), found[3].strip()


def objective_meant(word: str, objectives: Sequence[str]) -> str:
    """The word as one of the objectives spells it, or else in small letters."""
    name = re.sub(r"[\s-]+", "_", word.strip().lower())
    alike = (known for known in objectives if known.lower() == name)
    return word.strip() if word.strip() in objectives else next(alike, name)


def read_number(text: str) -> float:
    digits = text.strip().removesuffix("%").strip()
    try:
        value = float(digits.replace(",", "") if _THOUSANDS.fullmatch(digits) else digits)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        fix = "Write it without a unit and with a decimal point, as in 0.95, 95% or 1.2e6."
        raise UnreadableError(f"'{text.strip()}' is not a number", fix)
    return hundredth(value) if text.strip().endswith("%") else value


def read_weights(texts: Sequence[str], objectives: Sequence[str]) -> dict[str, float]:
    """From `cost=2,service=1`. A name alone weighs 1."""
    weights = dict[str, float]()
    faults = []
    for part in filter(None, (part.strip() for text in texts for part in text.split(","))):
        word, _, amount = part.replace(":", "=").partition("=")
        try:
            name = objective_among(word, objectives)
            if name in weights:
                raise UnreadableError(f"{name} is given twice", "Give it one weight.")
            weights[name] = 1.0 if word == part else read_number(amount)
            if weights[name] < 0:
                fix = "Give 0 or more: which way an objective is better is known."
                raise UnreadableError("a weight cannot be negative", fix)
        except UnreadableError as error:
            faults.append(Fault(error.args[0], error.args[1], field=f"--weights {part}"))
    if texts and not faults and not any(weights.values()):
        fix = f"Give at least one, as in {objectives[0]}=1."
        faults.append(Fault("no weight is above 0", fix, field="--weights"))
    if faults:
        raise InputError(faults)
    return weights


def objective_among(word: str, objectives: Sequence[str]) -> str:
    name = objective_meant(word, objectives)
    if name not in objectives:
        fix = f"It has {', '.join(objectives)}."
        if name in OBJECTIVES:
            fix += f" Solve again with {name} in --objectives."
        raise UnreadableError(f"'{word.strip()}' is not an objective of this run", fix)
    return name


def read_limit(objective: Objective, amount: str, today: float | None) -> float:
    """A bound on an objective, which may count from today's value."""
    if relative := TODAY.fullmatch(amount):
        if today is None:
            fix = "Give a number, or name today's sites under `baseline` and solve again."
            raise UnreadableError("this run has no baseline plan", fix)
        step = relative[2] or "0"
        # For a share, as in the tables, a percentage is so many points.
        size = abs(today) if step.endswith("%") and not objective.is_share else 1.0
        return today + read_number(step) * size * (-1 if relative[1] == "-" else 1)
    if amount.endswith("%") and not objective.is_share:
        name = objective.name
        fix = f"Give a number, or a change against the baseline, as in '{name}<=today+5%'."
        raise UnreadableError(f"{name} is not a share", fix)
    return read_number(amount)
