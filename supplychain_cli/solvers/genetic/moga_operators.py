"""The MOGA's crossover and mutation.

Each changes one or more blocks within the range that the others leave, and marks what it touched:
the calm states, or single disruptions. Only those parts are routed again.
"""

from dataclasses import dataclass

import numpy as np

from supplychain_cli.kernels.genes import span
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.plan import Block, Plan
from supplychain_cli.solvers.front import Front
from supplychain_cli.solvers.genetic.decoder import Decoder
from supplychain_cli.solvers.genetic.router import pack

GRID = 10_000

# The groups of genes behind each of the paper's blocks, and how often the block is mutated.
BLOCKS = {
    "open": (("open",), 2.0),
    "added_capacity": (("added",), 1.5),
    "choices": (("choice",), 2.0),  # not in the paper: sizes, timing and optional lanes
    "service_level": (("fill", "product_fill", "max_share"), 2.0),
    "added_recovery": (("recovery",), 0.7),
    "normal_flows": (("weight", "site_price", "safety_stock", "site_stock", "priority"), 3.0),
    "disrupted_flows": (("crisis_weight",), 0.5),
    "repairs": (("effort", "urgency"), 0.5),
}


@dataclass(eq=False)
class Brood:
    """Offspring in the making."""

    genomes: Floats
    plans: list[Plan]
    touched: Bools  # by offspring: the calm states, then each disruption
    changed: Bools

    @staticmethod
    def of(genomes: Floats, plans: tuple[Plan, ...], decoder: Decoder) -> "Brood":
        touched = np.zeros((len(plans), 1 + len(decoder.network.case.disruptions)), bool)
        return Brood(genomes.copy(), list(plans), touched, np.zeros(len(plans), bool))


class MogaOperators:
    def __init__(self, decoder: Decoder) -> None:
        self.network = decoder.network
        self.slots = decoder.slots
        self.active = decoder.active
        self.first_state = np.searchsorted(
            self.network.states.disruption, np.arange(-1, len(self.network.case.disruptions) + 1)
        )
        self.genes = {
            block: np.concatenate([self.active[group] for group in groups])
            for block, (groups, _) in BLOCKS.items()
        }
        self.genes = {block: genes for block, genes in self.genes.items() if len(genes)}

    def read_back(self, genomes: Floats, members: Front) -> Floats:
        """The genomes, with the blocks as the plans really have them."""
        case = self.network.case
        layout = self.network.layout
        genomes = np.round(genomes)
        decisions = _first_stage(members.plans, layout.flow.start)

        def steps(block: Block, low: Floats | float, high: Floats | float) -> Floats:
            """Rounded up: a plan from off the grid hands on flows that need all it has."""
            width = np.where(high > low, high - low, np.inf)
            exact = (decisions[:, block.start : block.stop] - low) / width * GRID
            return np.ceil(exact.round(6))

        # A site's gene also keeps its rank among the open or the closed, for adjusting a design.
        opened = steps(layout.open, 0.0, 1.0) > 0
        ranks = genomes[:, span(self.slots, "open")]
        ranks[:] = np.where((ranks >= GRID // 2) == opened, ranks, GRID // 2 - 1 + opened)
        genomes[:, span(self.slots, "added")] = steps(layout.added, 0.0, case.sites.max_expansion)
        if case.disruptions:
            recovery = steps(layout.added_recovery, 0.0, case.recovery.max_added)
            genomes[:, span(self.slots, "recovery")] = recovery
            least = case.spread(case.customers.min_service).ravel()
            genomes[:, span(self.slots, "max_share")] = steps(layout.level, least, 1.0)
            genomes[:, self.slots.fill] = GRID
            genomes[:, span(self.slots, "product_fill")] = GRID // 2
        return genomes

    def cross(self, brood: Brood, probability: float, rng: np.random.Generator) -> Brood:
        """Pairs exchange whole sites and whole blocks, and meet halfway on the service level."""
        pairs = np.flatnonzero(rng.random(len(brood.plans) // 2) < probability)
        rows = np.r_[2 * pairs, 2 * pairs + 1]
        mates = np.r_[2 * pairs + 1, 2 * pairs]
        own = brood.genomes[rows]
        other = brood.genomes[mates]
        child = own.copy()

        # A site's capacity goes with it, so it is never bought for a closed site.
        sites = np.tile(rng.random((len(pairs), self.slots.added)) < 0.25, (2, 2))
        design = slice(self.slots.open, self.slots.recovery)
        child[:, design] = np.where(sites, other[:, design], own[:, design])
        blocks = ("added_recovery", "normal_flows", "disrupted_flows", "repairs", "choices")
        for block in blocks[: None if "choices" in self.genes else -1]:
            swapped = np.flatnonzero(np.tile(rng.random(len(pairs)) < 0.3, 2))
            cells = np.ix_(swapped, self.genes.get(block, []))
            child[cells] = other[cells]
            if block == "repairs" and block in self.genes:
                before = list(brood.plans)
                for row, mate in zip(rows[swapped], mates[swapped], strict=True):
                    brood.plans[row] = self._with_repairs(before[row], before[mate])
                brood.touched[rows[swapped], 1:] = True
        blend = (rng.random((len(rows), 1)) < 0.4) * rng.random((len(rows), 1))
        levels = self.genes.get("service_level", np.zeros(0, int))
        child[:, levels] += np.round(blend * (other[:, levels] - own[:, levels]))

        differs = child != own
        differs[:, : self.slots.added] = ((child >= GRID // 2) != (own >= GRID // 2))[
            :, : self.slots.added
        ]
        brood.genomes[rows] = child
        for block, genes in self.genes.items():
            calm_stays = block in ("added_recovery", "disrupted_flows", "repairs")
            self._touch(brood, rows[differs[:, genes].any(axis=1)], calm=not calm_stays)
        return brood

    def mutate(self, brood: Brood, probability: float, rng: np.random.Generator) -> Brood:
        """Each chosen offspring has one block redrawn, and about one more."""
        if not self.genes:
            return brood
        chosen = np.flatnonzero(rng.random(len(brood.plans)) < probability)
        shares = np.array([BLOCKS[block][1] for block in self.genes])
        shares /= shares.sum()
        picked = rng.random((len(chosen), len(shares))) < shares
        picked[np.arange(len(chosen)), rng.choice(len(shares), len(chosen), p=shares)] = True
        # Capacity comes last: its range depends on whether the calm flows are kept.
        for column, block in sorted(enumerate(self.genes), key=lambda b: b[1] == "added_capacity"):
            getattr(self, f"_mutate_{block}")(brood, chosen[picked[:, column]], rng)
        return brood

    def _mutate_open(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        """Open or close a site, or two. The limits and the demand to be covered bound this."""
        for movers in (rows, rows[rng.random(len(rows)) < 0.4]):
            sites = rng.choice(self.active["open"], len(movers))
            opening = brood.genomes[movers, sites] < GRID // 2
            brood.genomes[movers, sites] = GRID * opening
            bought = rng.integers(GRID + 1, size=len(movers)) * (rng.random(len(movers)) < 0.5)
            brood.genomes[movers, self.slots.added + sites] = bought * opening
        self._touch(brood, rows, calm=True)

    def _mutate_choices(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        genes = rng.choice(self.active["choice"], len(rows))
        brood.genomes[rows, genes] = rng.integers(3, size=len(rows)) * GRID // 2
        self._touch(brood, rows, calm=True)

    def _mutate_added_capacity(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        """Redraw about half the sites' capacity: upwards only, if the calm flows are to stay."""
        cells = np.ix_(rows, self.active["added"])
        now = brood.genomes[cells]
        rerouted = brood.touched[rows, 0] | (rng.random(len(rows)) < 0.7)
        if not self.network.case.disruptions:
            rerouted[:] = True
        least = np.where(rerouted[:, None], 0, now)
        drawn = np.maximum(_nearby(now, rng), least)
        brood.genomes[cells] = np.where(rng.random(now.shape) < 0.5, drawn, now)
        self._touch(brood, rows, calm=False)
        self._touch(brood, rows[rerouted], calm=True)

    def _mutate_service_level(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        """Redraw one customer's level, or the total. Routing cuts it to what capacity allows."""
        ceilings = self.active["max_share"]
        whole = rng.random(len(rows)) < 0.7
        self._nudge(brood, rows[~whole], "max_share", rng)
        rows_whole = rows[whole]
        cells = np.ix_(rows_whole, ceilings)
        fill = brood.genomes[rows_whole, self.slots.fill]
        served = (
            np.round(brood.genomes[cells].mean(axis=1) * fill / GRID) if len(ceilings) else fill
        )
        brood.genomes[rows_whole, self.slots.fill] = _nearby(served, rng)
        brood.genomes[cells] = GRID
        self._nudge(brood, rows_whole[rng.random(len(rows_whole)) < 0.3], "product_fill", rng)

        # More service may need more capacity, and what goes unused is given back.
        growing = rows_whole[rng.random(len(rows_whole)) < 0.3]
        cells = np.ix_(growing, self.active["added"])
        brood.genomes[cells] = np.maximum(brood.genomes[cells], _nearby(brood.genomes[cells], rng))
        self._touch(brood, rows, calm=True)

    def _mutate_added_recovery(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        self._nudge(brood, rows, "recovery", rng)
        self._touch(brood, rows, calm=False)

    def _mutate_normal_flows(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        chances = {
            "weight": 1.0,
            "site_price": 0.2,
            "safety_stock": 0.4,
            "site_stock": 0.2,
            "priority": 0.2,
        }
        for group, chance in (*chances.items(), ("weight", 0.5)):
            self._nudge(brood, rows[rng.random(len(rows)) < chance], group, rng)
        self._touch(brood, rows, calm=True)

    def _mutate_disrupted_flows(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        self._nudge(brood, rows, "crisis_weight", rng)
        self._touch(brood, rows, calm=False)

    def _mutate_repairs(self, brood: Brood, rows: Ints, rng: np.random.Generator) -> None:
        """Plan one disruption's repairs anew, within its damage and the recovery resource."""
        disruptions = rng.integers(len(self.active["effort"]), size=len(rows))
        efforts = self.slots.effort + disruptions
        brood.genomes[rows, efforts] = _nearby(brood.genomes[rows, efforts], rng)
        self._nudge(brood, rows, "urgency", rng)
        restored = self.network.layout.restored
        for row, disruption in zip(rows, disruptions, strict=True):
            states = self.first_state[disruption + 1 : disruption + 3]
            first, last = restored.start + states * restored.shape[1]
            plan = brood.plans[row]
            kept = (plan.index < first) | (plan.index >= last)
            brood.plans[row] = Plan(plan.index[kept], plan.value[kept])
        brood.touched[rows, 1 + disruptions] = brood.changed[rows] = True

    def _nudge(self, brood: Brood, rows: Ints, group: str, rng: np.random.Generator) -> None:
        if len(self.active[group]):
            genes = rng.choice(self.active[group], len(rows))
            brood.genomes[rows, genes] = _nearby(brood.genomes[rows, genes], rng)

    def _with_repairs(self, plan: Plan, donor: Plan) -> Plan:
        start = self.network.layout.restored.start
        own = plan.index < start
        taken = donor.index >= start
        return Plan(
            np.r_[plan.index[own], donor.index[taken]], np.r_[plan.value[own], donor.value[taken]]
        )

    @staticmethod
    def _touch(brood: Brood, rows: Ints, *, calm: bool) -> None:
        brood.touched[rows, 0 if calm else 1 :] = True
        brood.changed[rows] = True


def _nearby(steps: Floats, rng: np.random.Generator) -> Floats:
    """Whole steps near these, now and then far off, and often right at a bound."""
    reach = GRID * rng.choice([0.05, 0.2, 0.6], steps.shape)
    return np.clip(np.round(steps + reach * rng.standard_normal(steps.shape)), 0, GRID)


def _first_stage(plans: tuple[Plan, ...], size: int) -> Floats:
    """The decisions made once, which lead the plan vector, as a row per plan."""
    packed = pack(plans, kind=np.int64)
    decisions = np.zeros((len(plans), size))
    entries = np.flatnonzero(packed.entry < size)
    rows = np.searchsorted(packed.start, entries, "right") - 1
    decisions[rows, packed.entry[entries]] = packed.value[entries]
    return decisions
