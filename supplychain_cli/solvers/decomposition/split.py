"""A relaxation cut into the design's columns and the independent blocks of the operation."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csgraph, csr_array

from supplychain_cli.milp.matrix import Matrix, dense_rows, stacked
from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.solvers.decomposition.blocks import NO_COLUMN, Block, Layout, block_of
from supplychain_cli.solvers.decomposition.compact import Compact, as_matrix, reach
from supplychain_cli.solvers.decomposition.relaxation import relaxed

_MOST_BLOCKS = 12
_FEWEST_COLUMNS = 10_000  # of a block: below this, setting its LP up is most of the work
# Up to so many continuous choices, such as added capacities, join the master if that parts blocks.
_MOST_CONTINUOUS = 200


@dataclass(frozen=True, eq=False)
class Split:
    compact: Compact  # the relaxation
    design: Ints  # the master's columns
    whole: Ints  # positions in `design`
    rows: Matrix  # the master's, over `design`
    blocks: tuple[Block, ...]
    exact: bool  # whether nothing is relaxed, so that every solution is a plan

    @property
    def lower(self) -> Floats:
        return self.compact.lower[self.design]

    @property
    def upper(self) -> Floats:
        return self.compact.upper[self.design]


def split_of(problem: Compact, lanes: bool = False) -> Split:
    """The master chooses the sites, and the optional `lanes` too if it is asked to."""
    columns = problem.program.columns
    # A sum of money follows from the flows. Were the master to guess it, no plan would fit.
    designed = columns.designed & ~columns.money
    if not lanes:
        designed &= ~columns.of_lanes
    compact = relaxed(problem, designed[problem.column])
    designed = designed[compact.column]
    cells = compact.cells[~compact.choosing] if compact.choosing.any() else compact.cells

    chosen = designed & compact.whole
    part = _parts(cells, ~chosen)
    if 0 < (designed & ~chosen).sum() <= _MOST_CONTINUOUS:
        finer = _parts(cells, ~designed)
        if _largest(finer) < 0.5 * _largest(part):
            chosen = designed
            part = finer
    row_part = np.full(len(compact.choosing), -1)
    filled = np.flatnonzero(np.diff(compact.cells.indptr))
    row_part[filled] = np.maximum.reduceat(
        part[compact.cells.indices], compact.cells.indptr[filled]
    )
    row_part[compact.choosing] = -1

    design = np.flatnonzero(chosen)
    layout = Layout(compact, design, *_gates(compact, design), _guide(compact))
    blocks = [
        block_of(layout, np.flatnonzero(part == number), np.flatnonzero(row_part == number))
        for number in range(part.max(initial=-1) + 1)
    ]
    own_rows = _design_rows(compact, chosen, np.flatnonzero(row_part < 0))
    covers = [_covers(compact, block) for block in blocks]
    return Split(
        compact=compact,
        design=design,
        whole=np.flatnonzero(compact.whole[design]),
        rows=stacked([own_rows, *covers]),
        blocks=tuple(blocks),
        exact=problem.whole.sum() == (chosen & compact.whole).sum(),
    )


def _largest(part: Ints) -> int:
    return int(np.bincount(part[part >= 0], minlength=1).max())


def _guide(compact: Compact) -> Floats:
    """What all the objectives charge, with a little noise in case that too is the same for all."""
    guide = np.random.default_rng(0).uniform(0.0, 1e-3, len(compact))
    for form in compact.program.forms:
        charge = compact.costs(form).clip(0)
        if charge.any():
            guide += charge / charge[charge > 0].mean()
    return guide


def _design_rows(compact: Compact, chosen: Bools, rows: Ints) -> Matrix:
    """Over the master's columns, with all others as helpful as their bounds allow."""
    cells = compact.cells[rows]
    least, most = reach(cells, compact.lower * ~chosen, compact.upper * ~chosen)
    lower = compact.row_lower[rows] - most
    upper = compact.row_upper[rows] - least
    cells = cells[:, chosen]
    least, most = reach(cells, compact.lower[chosen], compact.upper[chosen])
    binding = np.flatnonzero((least < lower - 1e-9) | (most > upper + 1e-9))
    return as_matrix(cells[binding], lower[binding], upper[binding])


def _covers(compact: Compact, block: Block) -> Matrix:
    """In each state, the sites that deliver must have room for all that has to be delivered."""
    state = compact.shipping[block.rows]
    state[np.bincount(block.offers.across.indices, minlength=len(state)) == 0] = -1
    rows = []
    most = []
    for number in np.unique(state[state >= 0]):
        summed = (state == number) * 1.0
        use = block.offers.across @ summed
        use[block.offers.column == NO_COLUMN] = np.inf
        use = np.minimum.reduceat(use, block.start[:-1])
        use[np.isinf(use)] = 0.0
        core = block.core.across @ summed
        least = np.minimum(core * block.core_lower, core * block.core.upper).sum()
        least += use @ (block.need - block.optional)
        rows.append(block.design_cells.T @ summed - block.promised.T @ use)
        most.append(block.row_upper[state == number].sum() - least + 1e-9 * abs(least))
    cells = np.reshape(rows, (len(rows), block.design_cells.shape[1]))
    needed = [
        n
        for n, limit in enumerate(most)
        if cells[n].any() and not ((cells == cells[n]).all(axis=1) & (np.array(most) < limit)).any()
    ]
    return dense_rows(cells[needed])._replace(upper=np.array(most)[needed])


def _parts(cells: csr_array, free: Bools) -> Ints:
    """A block for each free column, or -1. Columns that share a row share a block."""
    inner = cells[:, free]
    count = int(free.sum())
    start = np.r_[np.zeros(count, inner.indptr.dtype), inner.indptr]
    graph = csr_array((inner.data, inner.indices, start), (len(start) - 1,) * 2)
    label = csgraph.connected_components(graph, directed=False)[1][:count]
    # Small parts are gathered, so that the master has few cuts to carry.
    sizes = np.bincount(label)
    blocks = np.clip(count // _FEWEST_COLUMNS, 1, _MOST_BLOCKS)
    group = (np.cumsum(sizes) - sizes / 2) * blocks // max(count, 1)
    part = np.full(len(free), -1, np.int8)
    part[free] = np.unique(group[sizes > 0]).searchsorted(group)[label]
    return part


def _gates(compact: Compact, design: Ints) -> tuple[Ints, Ints]:
    """Each distinct set of the master's switches, and the one that each column is tied to."""
    ties = compact.ties[:, design]
    ties.sort_indices()
    counts = np.diff(ties.indptr)
    none = len(design)
    gates = np.zeros((1, 0), int)
    gate = np.zeros(len(compact), np.int64)
    for rank in range(max(counts.max(initial=0), 1)):
        having = np.flatnonzero(counts > rank)
        code = gate * (none + 1) + none
        code[having] += ties.indices[ties.indptr[having] + rank] - none
        used = np.bincount(code) > 0
        earlier, switch = np.divmod(np.flatnonzero(used), none + 1)
        gates = np.c_[gates[earlier], switch]
        gate = (np.cumsum(used) - 1)[code]
    return gates, gate.astype(np.int32)
