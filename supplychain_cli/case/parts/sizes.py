"""Sites' fields, where a row may name one of a site's sizes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from supplychain_cli.case.changes import Change
from supplychain_cli.case.parts.leases import ONE_OFF, first_and_later, read_one_off
from supplychain_cli.case.resolve.resolved import Resolved
from supplychain_cli.case.resolve.rows import Groups, Rows
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.case import Sizes
from supplychain_cli.tables.findings import suggest

# These describe the place, so it is enough to give them on the row of one size.
DESCRIPTIVE = ("source", "status", "timing", "zone", "lat", "lon")


@dataclass(frozen=True)
class Sized:
    """The fields that may differ by size. Their last axis has the sites, and then the sizes."""

    values: Resolved
    site: Ints  # of each size, in order
    name: tuple[str, ...]

    @property
    def site_count(self) -> int:
        return self.values.rows.count - len(self.site)

    @property
    def has_sizes(self) -> Bools:
        return np.isin(np.arange(self.site_count), self.site)

    def differing(self, name: str) -> Bools:
        """By site, whether its sizes differ in a † field."""
        values = self.values[name]
        spread = self.by_site(values, np.minimum) < self.by_site(values, np.maximum)
        return np.asarray(spread.any(axis=(0, 1)))

    def by_site(self, values: Floats, combine: np.ufunc) -> Floats:
        """For a site that has sizes, their values combined."""
        own, of_sizes = np.split(values, [self.site_count], axis=-1)
        own = own.copy()
        if len(self.site):
            sites, starts = np.unique(self.site, return_index=True)
            own[..., sites] = combine.reduceat(of_sizes, starts, axis=-1)
        return own


def read_site_fields(sites: Resolved) -> Sized:
    """Fills in `sites`. A site that has sizes gets the largest value among them."""
    table = sites.rows.table
    cells = table.column("size")
    named = [
        (int(site), cells[row]) for row, site in zip(sites.rows.row, sites.rows.thing, strict=True)
    ]
    pairs = sorted(dict.fromkeys(pair for pair in named if pair[1]), key=lambda pair: pair[0])
    owner = np.array([site for site, _ in pairs], dtype=np.int64)
    names = tuple(str(name) for _, name in pairs)
    select = partial(_select, sites, owner, names)
    values = Resolved(
        _size_rows(sites.rows, named, pairs), select, sites.reading, narrowed=("size",)
    )
    sized = Sized(values, owner, names)
    for name, field in sites.spec.fields.items():
        if field.by_size:
            values.apply_changes(name, _from_rows(values, name))
            given = values.given[name]
            largest = np.maximum if field.default == np.inf else np.fmax
            sites.given[name] = sized.by_site(given, largest)
        elif field.accepts != "names" and name not in sites.spec.incidental:
            sites.apply_changes(name, _shared(sized, name))
    return sized


def _from_rows(values: Resolved, name: str) -> Floats:
    return read_one_off(values, name) if name in ONE_OFF else values.from_rows(name)


def _size_rows(rows: Rows, named: list[tuple[int, str]], pairs: list[tuple[int, str]]) -> Rows:
    """A row without a size reaches its site and each of its sizes."""
    if not pairs:
        return rows
    reached = {(site, ""): [site] for site in range(rows.count)}
    for number, (site, name) in enumerate(pairs, rows.count):
        reached[site, ""].append(number)
        reached[site, name] = [number]
    position, thing = Groups([reached[pair] for pair in named]).expand(np.arange(len(named)))

    def label(thing: int) -> str:
        if thing < rows.count:
            return rows.label(thing)
        site, name = pairs[thing - rows.count]
        return f"{rows.label(site)} ({name})"

    narrower = rows.table.filled("size").astype(float)
    return Rows(
        rows.table, rows.scope, rows.count + len(pairs), label, rows.row[position], thing, narrower
    )


def _select(sites: Resolved, owner: Ints, names: tuple[str, ...], change: Change) -> Bools:
    chosen = sites.select(change)
    sizes = chosen[owner]
    for wanted in change.at("size"):
        on_offer = dict.fromkeys(name for name, has in zip(names, sizes, strict=True) if has)
        if wanted not in on_offer:
            fix = suggest(wanted, on_offer, "Add a row to sites with that size.")
            raise change.refuse(f"no row defines a size '{wanted}' there", fix)
        chosen = np.zeros_like(chosen)
        sizes = sizes & (np.array(names) == wanted)
    return np.concatenate([chosen, sizes])


def _shared(sized: Sized, name: str) -> Floats:
    """A field that a site's sizes have in common, although their rows may each repeat it."""
    rows = sized.values.rows
    values = _from_rows(sized.values, name)
    if not len(sized.site):
        return values
    if name in DESCRIPTIVE:
        low = sized.by_site(values, np.fmin)
        high = sized.by_site(values, np.fmax)
    else:
        filled = np.where(np.isnan(values), rows.table.spec.fields[name].default, values)
        low = sized.by_site(filled, np.minimum)
        high = sized.by_site(filled, np.maximum)
    differing = np.asarray((low < high).any(axis=(0, 1)))[sized.site]
    own_row = rows.giving(name, rows.table.filled("size"))[sized.site_count :]
    may = ", ".join(key for key, field in rows.table.spec.fields.items() if field.by_size)
    sized.values.reject_each(
        np.append(np.zeros(sized.site_count, np.bool_), differing & own_row),
        name,
        "it may not differ by size, but {} has its own",
        f"Give one value, on a row without a size. Sizes may differ in {may}. For more, "
        "make them separate sites, with a limit of max_open: 1.",
    )
    return sized.by_site(values, np.fmax)


def build_sizes(sized: Sized, new: Bools) -> Sizes | None:
    """Only a `new` site pays an investment that is not its size's own."""
    if not len(sized.site):
        return None
    values = sized.values
    count = sized.site_count
    own = values.rows.giving("investment", values.rows.table.filled("size"))
    for change in values.changes_to("investment"):
        with values.findings.catching():
            own = own | (values.select(change) & bool(change.at("size")))
    arrays = {name: array[..., count:] for name, array in values.arrays(Sizes).items()}
    charged = new[sized.site] | own[count:]
    arrays |= first_and_later("investment", np.where(charged, arrays["investment"], 0.0))
    for name in ("min_rate", "max_rate"):
        rates = arrays.pop(name)
        if (differing := sized.differing(name)[sized.site]).any():
            arrays[name] = np.where(differing, rates, values.spec.fields[name].default)
    return Sizes(site=sized.site, name=sized.name, **arrays)
