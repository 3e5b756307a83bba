"""Cuts the network into the sections that are compressed: runs of line track on which trains keep their order."""

from collections import Counter
from dataclasses import dataclass

from railplanner.analysis.crossings import meetings
from railplanner.analysis.day_traffic import reversals
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan
from railplanner.rules.call_table import CallTable


@dataclass(frozen=True)
class LineSection:
    name: str
    locations: tuple[str, ...]
    links: tuple[Link, ...]


def line_sections(table: CallTable) -> list[LineSection]:
    """Every link is in one. A section ends wherever a train can meet another, branch off, start, end or reverse."""
    plan = table.book.plan
    cut = table.is_first | table.is_last | reversals(table) | meetings(table).is_overtaken
    onward = _onward_links(plan, {plan.locations[index].id for index in set(table.location[cut].tolist())})
    runs: list[tuple[list[str], list[Link]]] = []
    taken: set[str] = set()
    for link in plan.links:
        if link.id not in taken:
            taken.add(link.id)
            places, links = [link.to_location, link.from_location], [link]
            # Grow it backwards, turn it round, and grow it forwards.
            _extend(places, links, onward, taken)
            places, links = places[::-1], links[::-1]
            _extend(places, links, onward, taken)
            runs.append((places, links))
    names = [_name(plan, places, links) for places, links in runs]
    uses = Counter(names)
    for index, (places, _) in enumerate(runs):
        if uses[names[index]] > 1 and len(places) > 2:
            names[index] += f" via {plan.location_name(places[len(places) // 2])}"
    uses = Counter(names)
    return [
        LineSection(name if uses[name] == 1 else f"{name} ({links[0].id})", tuple(places), tuple(links))
        for name, (places, links) in zip(names, runs, strict=True)
    ]


def _onward_links(plan: Plan, cuts: set[str]) -> dict[tuple[str, str], Link]:
    """By link and location, the link that continues it through a plain halt or block post."""
    touching = grouped((end, link) for link in plan.links for end in link.ends)
    onward = {}
    for location in plan.locations:
        here, links = location.id, touching[location.id]
        is_plain = 0 < 2 * len(location.tracks) <= len(links) and len({link.far_end(here) for link in links}) == 2
        if here in cuts or not is_plain or len({link.one_way for link in links}) > 1:
            continue
        for link in links:
            beyond = [other for other in links if other.far_end(here) != link.far_end(here)]
            if link.one_way:
                beyond = [other for other in beyond if other.direction_from(here) != link.direction_from(here)]
            if len(beyond) == 1:
                onward[link.id, here] = beyond[0]
    return {(link, here): other for (link, here), other in onward.items() if (other.id, here) in onward}


def _extend(places: list[str], links: list[Link], onward: dict[tuple[str, str], Link], taken: set[str]) -> None:
    while (link := onward.get((links[-1].id, places[-1]))) and link.id not in taken:
        taken.add(link.id)
        links.append(link)
        places.append(link.far_end(places[-1]))


def _name(plan: Plan, places: list[str], links: list[Link]) -> str:
    return (" → " if links[0].one_way else " – ").join(plan.location_name(places[end]) for end in (0, -1))
