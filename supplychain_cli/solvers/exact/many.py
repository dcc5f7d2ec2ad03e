"""Three or more objectives: always look where there is most room for a better plan."""

from supplychain_cli.model.arrays import Floats
from supplychain_cli.solvers.exact.enclosure import Enclosure, enclosure_of
from supplychain_cli.solvers.exact.inquiry import Inquiry, Point
from supplychain_cli.solvers.exact.search import ROUND, Search


def enclose(search: Search) -> Enclosure:
    search.end_points()
    enclosure = enclosure_of(search.front.scores, search.spread)

    def explore(inquiry: Inquiry, corner: Floats) -> Point | None:
        point = inquiry.along_diagonal(corner)
        return inquiry.efficient(point) if point and search.is_new(point) else None

    while not search.must_end():
        # A full front may be the whole one: go on until a plan turns up that has no place in it.
        places = search.most - len(search.front)
        count = max(min(ROUND, places, 1 + len(search.front) // 4), 1)
        corners, _ = enclosure.take_largest(count, search.certificates + 2 * search.resolution)
        if not len(corners):
            break
        for point in search.round(explore, list(corners)):
            if point and search.is_new(point):
                if places <= 0:
                    return enclosure
                enclosure.insert(point.score)
                search.keep([point])
    return enclosure
