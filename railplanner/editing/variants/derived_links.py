"""Lets the links that a variant has made from a link of the base, by doubling or cutting it, follow edits to it.

The change that adds such an heir holds its parent, as it was then, in `old`.
"""

from collections.abc import Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.changes import patched, record_changes
from railplanner.editing.variants.clash import Clash
from railplanner.editing.variants.network_mapping import NetworkMapping
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plain
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan
from railplanner.model.scenarios import Change, ChangeSet
from railplanner.model.schema import from_data


def parent_id(change: Change) -> str | None:
    is_heir = change.path[0] == "links" and len(change.path) == 2 and isinstance(change.old, dict)
    return str(change.old.get("id")) if is_heir else None


def with_parents(changes: Iterable[Change], base: Plan, network: Plan) -> Iterator[Change]:
    """`network` is the variant's."""
    mapping = NetworkMapping(base, network)
    lying_on: dict[frozenset[str], list[Link]] = {}
    for link in base.links:
        for section in pairwise(mapping.way(link.from_location, link.to_location)):
            lying_on.setdefault(frozenset(section), []).append(link)
    for change in changes:
        heir = network.link_by_id.get(change.path[1]) if len(change.path) == 2 else None
        candidates = lying_on.get(frozenset((heir.from_location, heir.to_location)), []) if heir else []
        parent = next((link for link in candidates if heir and _made_from(link, heir, base, network)), None)
        yield replace(change, old=plain(parent)) if parent else change


def is_behind(change: Change, base: Plan) -> bool:
    if (name := parent_id(change)) is None or change.path[1] in base.link_by_id:
        return False
    return name not in base.link_by_id or plain(base.link_by_id[name]) != change.old


def inherited(variant: ChangeSet, base: Plan, network: Plan) -> tuple[ChangeSet, list[Clash]]:
    """The variant with its heirs brought up to date. Where it has set a field itself, its value stands."""
    changes, clashes = [], []
    for change in variant.changes:
        heir = network.link_by_id.get(change.path[1])
        if heir and is_behind(change, base):
            change, clash = _updated(variant, change, heir, base, network)
            clashes += [clash] if clash else []
        changes.append(change)
    return replace(variant, changes=tuple(changes)), clashes


def _updated(variant: ChangeSet, change: Change, heir: Link, base: Plan, network: Plan) -> tuple[Change, Clash | None]:
    parent = base.link_by_id.get(parent_id(change) or "")
    contest = partial(Clash, "variant", variant.id, "contested", "links", heir.id, (change,))
    if parent is None or parent.one_way != change.old.get("one_way", False):
        return change, contest(disputed=((change, None),), upheld=(replace(change, old=None),))
    try:
        was = _made_from(from_data(change.old, Link, typed=False), heir, base, network)
    except InputError:
        was = None
    now = _made_from(parent, heir, base, network)
    edits = record_changes("links", heir.id, was, now) if was and now else []
    if not edits:
        return change, None
    disputed = patched(heir, *edits).contested
    undisputed = [edit for edit in edits if all(edit is not other for other, _ in disputed)]

    def adding(some: list[Change]) -> Change:
        return replace(change, old=plain(parent), new=plain(patched(heir, *some).record if some else heir))

    upheld = adding(undisputed)
    if not disputed:
        return upheld, None
    mine: tuple[tuple[Change, Any], ...] = tuple((replace(edit, new=own), edit.new) for edit, own in disputed)
    return upheld, contest(disputed=mine, upheld=(upheld,), yielded=(adding(edits),))


def _made_from(parent: Link, heir: Link, base: Plan, network: Plan) -> Link | None:
    """The link that the editors would make of `parent` where `heir` lies."""
    if not {parent.from_location, parent.to_location} <= base.location_by_id.keys():
        return None
    made = NetworkMapping(replace(base, links=(parent,)), network).replayed(()).links
    ends = heir.from_location, heir.to_location
    return next((link for link in made if (link.from_location, link.to_location) == ends and link != parent), None)
