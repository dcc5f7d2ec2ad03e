"""The what-ifs' regrets, in words and as a table."""

from collections.abc import Iterator

from supplychain_cli.account.amounts import few, joined, percent
from supplychain_cli.account.document import Document, TextTable
from supplychain_cli.account.harm import MOST_NAMED, harm_sentences
from supplychain_cli.account.style import Style
from supplychain_cli.runs.formats import counted, number, unit_of
from supplychain_cli.studies.regret import MOST_SCENARIOS, TABLE, Pair, Regrets, SolvedWhatIf

TITLE = "Each what-if's best design, under every what-if"
_ALTERED = "*"
_UNPROVEN = "~"


def regret_account(regrets: Regrets, most_failures: int, most_what_ifs: int) -> Document:
    what_ifs = regrets.what_ifs
    findings = _findings(regrets, most_failures)
    if not 0 < len(what_ifs) <= most_what_ifs:
        return [[*findings]]
    columns = ["Design for", *(f"under {own.name}" for own in what_ifs), "Worst"]
    rows = [
        [design.name, *(_cell(own.designs[row]) for own in what_ifs), _worst(regrets, row)]
        for row, design in enumerate(what_ifs)
    ]
    designs = [
        [own.name, f"{own.plan} in {own.run}", few(own.choices, most=12) or "no optional site"]
        for own in what_ifs
    ]
    return [
        [*findings],
        [TextTable(columns, rows, TITLE, " ".join(_legend(regrets)), shown=40)],
        [
            TextTable(
                ["Design for", "Plan and run", "Has"],
                designs,
                "The designs",
                words=(0, 1),
                remarks=1,
                shown=10,
            )
        ],
    ]


def _findings(regrets: Regrets, most: int) -> list[str]:
    """Which design is safest, and then why some fail."""
    if regrets.too_many:
        return [f"Regret is worked out for up to {MOST_SCENARIOS} what-ifs of a case."]
    failures = [
        _failure(design, under, under.designs[row])
        for row, design in enumerate(regrets.what_ifs)
        for under in regrets.what_ifs
        if under.designs[row].status == "fails"
    ]
    if len(failures) > most + 1:
        failures[most:] = [f"{TABLE} has {counted(len(failures) - most, 'more failure')}."]
    return [_safest(regrets), *failures]


def _pairs_of(regrets: Regrets, row: int) -> list[Pair]:
    return [own.designs[row] for own in regrets.what_ifs]


def _worst_share(regrets: Regrets, row: int) -> float | None:
    shares = [pair.share for pair in _pairs_of(regrets, row)]
    return None if None in shares else max(share or 0.0 for share in shares)


def _safest(regrets: Regrets) -> str:
    rows = range(len(regrets.what_ifs))
    statuses = [[pair.status for pair in _pairs_of(regrets, row)] for row in rows]
    if left := sum(own.count("not finished") for own in statuses):
        return f"Not finished: {left:,} of the {len(rows) ** 2:,} pairs of a design and a what-if."
    serving = [row for row in rows if "fails" not in statuses[row]]
    if not serving:
        return "None of these designs serves every what-if."
    worst = {row: x for row in serving if (x := _worst_share(regrets, row)) is not None}
    if len(worst) < len(serving):  # a share of 0 is undefined
        names = few([regrets.what_ifs[row].name for row in serving], noun="what-ifs")
        return f"Every what-if is served by the design for each of: {names}."
    least = min(worst.values())
    safest = [regrets.what_ifs[row].name for row in worst if worst[row] <= least + 1e-9]
    regret = f"a regret of at most {percent(least)}" if least else "no regret"
    names = few(safest, "or", "what-ifs")
    return f"Safest is the design for {names}: it serves every what-if, with {regret}."


def _failure(design: SolvedWhatIf, under: SolvedWhatIf, pair: Pair) -> str:
    assert pair.tried
    texts = harm_sentences(pair.tried.effects, Style(under.case), "It")
    if (service := pair.tried.short_of_service) is not None:
        texts.append(f"It cannot reach the service of that what-if's own plan, {percent(service)}.")
    lead = f"The design for {design.name} fails under {under.name}."
    return " ".join([lead, *pair.tried.departures[:MOST_NAMED], *texts])


def _cell(pair: Pair) -> str:
    if pair.tried is None:
        return pair.status
    marks = _ALTERED if pair.tried.departures else ""
    marks += "" if pair.tried.proven else _UNPROVEN
    if pair.regret is None:
        return pair.status + marks
    if not pair.regret:
        return "0" + marks
    share = "" if pair.share is None else f" ({percent(pair.share)})"
    return f"{number(pair.regret)}{share}{marks}"


def _worst(regrets: Regrets, row: int) -> str:
    if any(pair.status == "fails" for pair in _pairs_of(regrets, row)):
        return "fails"
    share = _worst_share(regrets, row)
    return "-" if share is None else percent(share)


def _legend(regrets: Regrets) -> Iterator[str]:
    units: dict[str, list[str]] = {}
    for own in regrets.what_ifs:
        unit = unit_of(own.objective, own.case)
        if own.case.objective(own.objective).is_cost:
            unit = f"{unit or 'money'} {Style(own.case).horizon}"
        units.setdefault(f"{own.objective}, in {unit}," if unit else own.objective, []).append(
            own.name
        )
    measure = next(iter(units))
    if len(units) > 1:
        measure = joined([f"{text} under {few(names)}" for text, names in units.items()])
    yield (
        f"Regret is by how much a design's {measure} is worse than the best found for that "
        "what-if, once its goods are re-routed."
    )
    if any(len(own.case.objectives) > 1 for own in regrets.what_ifs):
        yield "A what-if's design is its best in that, which need not be the recommended one."
    tried = [pair.tried for own in regrets.what_ifs for pair in own.designs if pair.tried]
    if any(own.departures for own in tried):
        yield f"{_ALTERED} The what-if alters the design, as by closing a site; {TABLE} says how."
    if not all(own.proven for own in tried):
        yield f"{_UNPROVEN} The routing is not proven best, so the design may do better."
