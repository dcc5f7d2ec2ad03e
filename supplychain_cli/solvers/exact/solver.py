"""The search that suits the number of objectives, and what may be claimed for its front."""

import numpy as np

from supplychain_cli.solvers.bounds import lead_note
from supplychain_cli.solvers.enclosure import Enclosure, enclosure_of
from supplychain_cli.solvers.exact.many import enclose
from supplychain_cli.solvers.exact.one import optimum
from supplychain_cli.solvers.exact.search import Search
from supplychain_cli.solvers.exact.two import trace
from supplychain_cli.solvers.front import Front, best_rows, lopsided, ranges_of, tidy
from supplychain_cli.solvers.job import Found, Job, status_after
from supplychain_cli.solvers.programs import Programs


def exact(
    job: Job, programs: Programs, *, budget: int | None = None, known: Front | None = None
) -> Found:
    """A front over linear objectives, with a proven bound on what it misses.

    `budget` limits the work, in simplex iterations. `known` plans must be feasible: they start
    the MILPs, and fill the front up if the search stops short.
    """
    search = Search(job, programs, budget, known)
    if search.objectives == 1:
        return optimum(search)
    if search.objectives > 2:
        return _conclude(search, enclose(search), search.most, continuous=False)
    continuous = trace(search)
    most = job.plans or max(search.most, len(search.front))
    return _conclude(search, enclosure_of(search.front.scores, search.spread), most, continuous)


def _conclude(search: Search, enclosure: Enclosure, most: int, continuous: bool) -> Found:
    front = search.front
    tally = search.tally
    allowance = 2 * search.resolution
    coarse = bool(lopsided(front.scores, 1e7).any())  # a step would exceed the best value
    if not (continuous or coarse or tally.undecided or len(front) > most) and (
        enclosure.largest_room(search.certificates + allowance) <= 0
    ):
        details = {"bound": 0.0, "solves": tally.solves, "efficient": True}
        proof = "Proven: this is the whole Pareto front."
        return Found(tidy(front), "complete", details=details, notes=(proof,))

    cut_off = bool(tally.undecided) or (search.must_end() and len(front) < most)
    if len(front) > most:
        front = _filled(front.take(best_rows(front.scores)[:most]), front, most)
        enclosure = enclosure_of(front.scores, search.spread)
    elif cut_off:
        front = _filled(front, search.spare, most)
        for score in front.scores[len(search.front) :]:
            if not search.job.stop.due():
                enclosure.insert(score)
    front = tidy(front)
    enclosure.remeasure(ranges_of(front.scores), allowance)
    bound = enclosure.largest_room(search.certificates)
    return Found(
        front,
        status_after(search.stop) if cut_off else "finished",
        details={
            "bound": bound if np.isfinite(bound) else None,
            "solves": tally.solves,
            "efficient": not (cut_off or coarse),
        },
        notes=_notes(search, bound, cut_off, continuous)[coarse and not cut_off :],
    )


def _filled(front: Front, spare: Front, most: int) -> Front:
    """The front, followed by the spare plans that it covers worst."""
    if not len(spare):
        return front
    unit = ranges_of((front + spare).scores)
    scaled = spare.scores / unit
    chosen: list[int] = []
    lead = np.min([(score / unit - scaled).max(axis=1) for score in front.scores], axis=0)
    while len(front) + len(chosen) < most and lead.max() > 1e-7:
        chosen.append(int(lead.argmax()))
        lead = np.minimum(lead, (scaled[chosen[-1]] - scaled).max(axis=1))
    return front + spare.take(np.array(chosen, int))


def _notes(search: Search, bound: float, cut_off: bool, continuous: bool) -> tuple[str, ...]:
    if cut_off:
        ending = f"The exact search stopped short of a proof, after {search.tally.solves} MILPs."
        if search.tally.undecided:
            ending += f" {search.tally.undecided} did not finish, so a plan may be improvable."
    elif continuous:
        ending = "The front is continuous: these Pareto optimal plans are spread evenly along it."
    else:
        ending = "Each plan is Pareto optimal, but the front may have more: raise --plans for them."
    return (ending, lead_note(bound)) if np.isfinite(bound) else (ending,)
