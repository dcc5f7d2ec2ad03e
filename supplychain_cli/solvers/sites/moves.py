"""The most promising ways to close and open up to two sites each."""

from collections.abc import Iterator

import numpy as np

from supplychain_cli.model.arrays import Bools, Floats, Ints
from supplychain_cli.model.network import Network
from supplychain_cli.solvers.sites.appraisal import Appraisal

_SINGLES, _PAIRED, _RANKED = 48, 10, 12
_NOBODY = -1


def ranked_moves(
    network: Network, opened: Bools, free: Bools, appraisal: Appraisal
) -> Iterator[Ints]:
    """For each kind of site and shape of move, rows of sites to flip, the best first.

    Estimates are more hopeful the more sites move, so shapes are not ranked against each other.
    Moves that leave a tier too little capacity are left out.
    """
    sites = network.case.sites
    kinds, flip = np.array(sites.kind), np.append(appraisal.flip, 0.0)
    capacity = np.append(np.minimum(sites.capacity + sites.max_expansion, 1e30), 0.0)
    for kind in dict.fromkeys(kinds[sites.optional]):
        members, slack = kinds == kind, np.inf
        for cover in network.covers:
            if members[cover.sites[0]]:
                slack = capacity[cover.sites[opened[cover.sites]]].sum() - cover.capacity
        leaving, joining = (_groups(members & free & side, flip) for side in (opened, ~opened))
        for out, shut in enumerate(leaving):
            for into, new in enumerate(joining):
                fits = capacity[new].sum(axis=1) - capacity[shut].sum(axis=1)[:, None] >= -slack
                if (out == into == 0) or (out + into == 2 and out != into):
                    continue
                yield _best(
                    shut, new, flip[shut].sum(axis=1)[:, None] + flip[new].sum(axis=1), fits
                )
                if out == into == 1:
                    rows = np.searchsorted(np.flatnonzero(opened), shut[:, 0])
                    yield _best(shut, new, appraisal.replacement[np.ix_(rows, new[:, 0])], fits)


def _groups(eligible: Bools, flip: Floats) -> tuple[Ints, Ints, Ints]:
    """Groups of none, one and two of the most promising sites, as rows of two."""
    sites = np.flatnonzero(eligible)
    sites = sites[np.argsort(flip[sites], kind="stable")][:_SINGLES]
    pairs = sites[np.transpose(np.triu_indices(min(len(sites), _PAIRED), 1))]
    return np.full((1, 2), _NOBODY), np.c_[sites, np.full(len(sites), _NOBODY)], pairs


def _best(shut: Ints, new: Ints, estimate: Floats, fits: Bools) -> Ints:
    rows, columns = np.nonzero(fits)
    order = np.argsort(estimate[rows, columns], kind="stable")[:_RANKED]
    return np.c_[shut[rows[order]], new[columns[order]]]
