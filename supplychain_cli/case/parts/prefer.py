"""`prefer`: the weights or knee, and the requirements, by which one plan leads."""

from collections.abc import Iterator
from contextlib import contextmanager

from supplychain_cli.case.requirement_words import (
    TODAY,
    UnreadableError,
    objective_meant,
    read_each,
    read_limit,
    read_weights,
)
from supplychain_cli.case.schema import Document
from supplychain_cli.errors import InputError
from supplychain_cli.model.case import Case, Prefer
from supplychain_cli.tables.findings import listing, suggest


def read_prefer(document: Document, case: Case, other_objectives: bool) -> Prefer | None:
    """With `other_objectives` than the file's, what it says of the dropped ones lapses."""
    given = document.given.prefer
    lapsed = list[str]()
    known = list(case.known_objectives)

    def in_use(word: str) -> bool:
        if (name := objective_meant(word, known)) in case.objectives:
            return True
        if name not in known:
            raise UnreadableError(f"there is no objective '{word}'", suggest(word, case.objectives))
        if not other_objectives:
            fix = f"Add it to objectives, or use one of: {', '.join(case.objectives)}."
            raise UnreadableError(f"{name} is not one of the case's objectives", fix)
        lapsed.append(name)
        return False

    def on_site(site: int, opened: bool) -> str:
        name = case.sites.name[site]
        return f"{'open' if opened else 'closed'}:{name}"

    def on_bound(word: str, relation: str, amount: str) -> str:
        if not in_use(word):
            return ""
        if TODAY.fullmatch(amount) and not case.baseline:
            fix = "Give a number, or name today's sites under `baseline`."
            raise UnreadableError("the case does not say what today's network is", fix)
        name = objective_meant(word, known)
        read_limit(case.objective(name), amount, 1.0)
        return f"{name}{relation}{amount}"

    weights = dict[str, float]()
    require = list[str]()
    with _reporting(document, "weights"):
        words = [part.split("=")[0].strip() for text in given.weights for part in text.split(",")]
        used = {objective_meant(word, known) for word in words if word and in_use(word)}
        weights = {n: w for n, w in read_weights(given.weights, known).items() if n in used and w}
    with _reporting(document, "require"):
        require = [*filter(None, read_each(given.require, case.sites.name, on_site, on_bound))]
    if given.knee and given.weights:
        document.error(("prefer", "knee"), "it cannot go with weights", "Give one of the two.")
    if lapsed:
        message = f"what it says of {listing([*dict.fromkeys(lapsed)])} is left out of this run"
        document.warn("prefer", message, "It can only judge by the run's objectives.")
    return Prefer(weights, given.knee, tuple(require)) if weights or given.knee or require else None


@contextmanager
def _reporting(document: Document, key: str) -> Iterator[None]:
    try:
        yield
    except UnreadableError as error:
        document.error(("prefer", key), *error.args)
    except InputError as error:
        for fault in error.faults:
            words = fault.field.partition(" ")[2]
            message = f"{words}: {fault.message}" if words else fault.message
            document.error(("prefer", key), message, fault.fix)
