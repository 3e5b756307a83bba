"""Draws a network by itself: lines run level with their branches above and below, and a mesh is spread out."""

from collections import defaultdict, deque
from itertools import count, pairwise
from statistics import median

import networkx
import numpy as np

from railplanner.editing.network.link_sides import neighbour_sides
from railplanner.editing.records import P, changed, mapped
from railplanner.model.infrastructure import Side

Positions = dict[str, tuple[float, float]]

_LARGEST_MESH = 250
"""Beyond this many locations, spreading a mesh takes too long to wait for."""


def laid_out(plan: P) -> P:
    """With new schematic positions. Separate networks lie one below the other; y grows downwards."""
    usual = median([link.km for link in plan.links if link.km] or [5.0])
    graph: networkx.Graph[str] = networkx.Graph()
    graph.add_nodes_from(location.id for location in plan.locations)
    for link in plan.links:
        # Very short and very long sections are evened out, so that all names have room.
        graph.add_edge(link.from_location, link.to_location, weight=min(max(link.km, usual * 0.7), usual * 2))
    sides, order = neighbour_sides(plan), {name: index for index, name in enumerate(graph)}
    positions: Positions = {}
    top = 0.0
    for names in sorted(networkx.connected_components(graph), key=len, reverse=True):
        part: networkx.Graph[str] = networkx.Graph()
        part.add_nodes_from(sorted(names, key=order.__getitem__))
        part.add_edges_from(graph.edges(list(part), data=True))
        rings = part.number_of_edges() - len(part) + 1
        drawn = _force_directed(part, usual) if rings * 8 > len(part) <= _LARGEST_MESH else _lines(part, sides, usual)
        left, upper = (min(values) for values in zip(*drawn.values(), strict=True))
        positions |= {name: (round(x - left, 2), round(y - upper + top, 2)) for name, (x, y) in drawn.items()}
        top = max(positions[name][1] for name in names) + usual
    locations = mapped(plan.locations, lambda place: changed(place, x=positions[place.id][0], y=positions[place.id][1]))
    return changed(plan, locations=locations)


def _force_directed(graph: "networkx.Graph[str]", spacing: float) -> Positions:
    points = np.array(list(networkx.kamada_kawai_layout(graph).values()))
    points = (points - points.mean(axis=0)) @ np.linalg.svd(points - points.mean(axis=0), full_matrices=False)[2].T
    at = dict(zip(graph, points, strict=True))
    scale = spacing / median(float(np.hypot(*(at[a] - at[b]))) for a, b in graph.edges)
    return {name: (float(x) * scale, float(y) * scale) for name, (x, y) in at.items()}


def _lines(graph: "networkx.Graph[str]", sides: dict[str, dict[str, Side]], spacing: float) -> Positions:
    tree = networkx.minimum_spanning_tree(graph)
    trunk = _longest_way(tree, _longest_way(tree, next(iter(tree)))[-1])[::-1]
    if len(trunk) > 1 and sides[trunk[0]][trunk[1]] == "a":
        trunk.reverse()
    positions: Positions = {trunk[0]: (0.0, 0.0)}
    rows: dict[int, list[tuple[float, float]]] = defaultdict(list)
    waiting = deque([(trunk, 1)])
    tree.remove_edges_from(pairwise(trunk))
    while waiting:
        line, heading = waiting.popleft()
        x, y = positions[line[0]]
        xs = [x, *(x := x + heading * graph.edges[leg]["weight"] for leg in pairwise(line))]
        own = slice(0 if line is trunk else 1, None)
        row = _free_row(rows, round(y / spacing), min(xs[own]) - spacing, max(xs[own]) + spacing, line is trunk)
        positions |= {name: (x, row * spacing) for name, x in zip(line[own], xs[own], strict=True)}
        for bypassed in _bypassed(graph, line):
            span = [positions[name][0] for name in bypassed]
            aside = _free_row(rows, row, min(span), max(span), level=False)
            positions |= {name: (positions[name][0], aside * spacing) for name in bypassed}
        for index, name in list(enumerate(line))[own]:
            while tree[name]:
                branch = _longest_way(tree, name)
                tree.remove_edges_from(pairwise(branch))
                turns_back = index > 0 and sides[name][branch[1]] == sides[name][line[index - 1]]
                waiting.append((branch, -heading if turns_back else heading))
    return positions


def _bypassed(graph: "networkx.Graph[str]", line: list[str]) -> list[list[str]]:
    """The stretches that a direct link runs past. Drawn in line, they would hide it."""
    place = {name: index for index, name in enumerate(line)}
    shortcuts = sorted((place[a], place[b]) for a in line for b in graph[a] if place.get(b, 0) > place[a] + 1)
    return [line[start + 1 : end] for start, end in shortcuts]


def _longest_way(tree: "networkx.Graph[str]", start: str) -> list[str]:
    lengths = networkx.single_source_dijkstra_path_length(tree, start)
    return networkx.shortest_path(tree, start, max(lengths, key=lengths.__getitem__))


def _free_row(rows: dict[int, list[tuple[float, float]]], near: int, left: float, right: float, level: bool) -> int:
    outwards = 1 if near > 0 else -1
    nearby = (near + sign * distance for distance in count(0 if level else 1) for sign in (outwards, -outwards))
    row = next(row for row in nearby if all(right <= start or end <= left for start, end in rows[row]))
    rows[row].append((left, right))
    return row
