"""Lets the links that a variant has made from a link of the base, by doubling or splitting it, follow edits to it.

The change that adds such a link holds its parent, as it was then, in `old`.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import pairwise
from typing import Any

from msgspec.structs import replace

from railplanner.editing.variants.changes import patched, record_changes
from railplanner.editing.variants.clash import Clash
from railplanner.editing.variants.network_mapping import NetworkMapping, plain_additions
from railplanner.editing.variants.renames import renamed_record, renamed_tables
from railplanner.editing.variants.tables import Tables, network_in
from railplanner.editing.variants.version_1 import implied_renames
from railplanner.model.errors import InputError
from railplanner.model.fingerprint import plain
from railplanner.model.grouping import grouped
from railplanner.model.infrastructure import Link
from railplanner.model.plan import Plan
from railplanner.model.scenarios import Change, ChangeSet
from railplanner.model.schema import from_data


def parent_id(change: Change) -> str | None:
    is_derived = change.path[0] == "links" and len(change.path) == 2 and isinstance(change.old, dict)
    return str(change.old.get("id")) if is_derived else None


def with_parents(changes: Iterable[Change], mapping: NetworkMapping) -> Iterator[Change]:
    ways = ((mapping.way(link.from_location, link.to_location), link) for link in mapping.before.links)
    lying_on = grouped((frozenset(section), link) for way, link in ways for section in pairwise(way))
    for change in changes:
        derived = mapping.after.link_by_id.get(change.path[1]) if len(change.path) == 2 else None
        candidates = lying_on.get(derived.ends, []) if derived else []
        parent = next((link for link in candidates if derived and _made_from(link, derived, mapping)), None)
        yield replace(change, old=plain(parent)) if parent else change


def is_outdated(change: Change, base: Plan) -> bool:
    if (name := parent_id(change)) is None or change.path[1] in base.link_by_id:
        return False
    return name not in base.link_by_id or plain(base.link_by_id[name]) != change.old


def with_derived_links_updated(variant: ChangeSet, tables: Tables, network: Plan) -> tuple[ChangeSet, list[Clash]]:
    """`tables` are the base's. Where the variant has set a field itself, its value stands."""
    base = network_in(tables)
    renames = implied_renames(variant, base, network)
    mapping = NetworkMapping(network_in(renamed_tables(tables, renames)), network, plain_additions(variant.changes))

    def made_from(parent: Link, derived: Link) -> Link | None:
        return _made_from(renamed_record(parent, renames), derived, mapping)

    changes, clashes = [], []
    for change in variant.changes:
        derived = network.link_by_id.get(change.path[1])
        if derived and is_outdated(change, base):
            change, clash = _updated(variant, change, derived, base, made_from)
            clashes += [clash] if clash else []
        changes.append(change)
    return replace(variant, changes=tuple(changes)), clashes


def _updated(
    variant: ChangeSet, change: Change, derived: Link, base: Plan, made_from: Callable[[Link, Link], Link | None]
) -> tuple[Change, Clash | None]:
    parent = base.link_by_id.get(parent_id(change) or "")
    contest = partial(Clash, "variant", variant.id, "links", derived.id, "contested", (change,))
    if parent is None or parent.one_way != change.old.get("one_way", False):
        return change, contest(disputed=((change, None),), if_owner_wins=(replace(change, old=None),))
    try:
        was = made_from(from_data(change.old, Link, typed=False), derived)
    except InputError as error:
        return change, Clash("variant", variant.id, "links", derived.id, "unfit", (change,), str(error))
    now = made_from(parent, derived)
    edits = record_changes("links", derived.id, was, now) if was and now else []
    if not edits:
        return change, None
    disputed = patched(derived, *edits).contested
    undisputed = [edit for edit in edits if all(edit is not other for other, _ in disputed)]

    def adding(some: list[Change]) -> Change:
        return replace(change, old=plain(parent), new=plain(patched(derived, *some).record if some else derived))

    if_owner_wins = adding(undisputed)
    if not disputed:
        return if_owner_wins, None
    mine: tuple[tuple[Change, Any], ...] = tuple((replace(edit, new=own), edit.new) for edit, own in disputed)
    return if_owner_wins, contest(disputed=mine, if_owner_wins=(if_owner_wins,), if_base_wins=(adding(edits),))


def _made_from(parent: Link, derived: Link, mapping: NetworkMapping) -> Link | None:
    """The link that the editors would make of `parent` where `derived` lies."""
    if not parent.ends <= mapping.before.location_by_id.keys():
        return None
    made = mapping.with_section(replace(mapping.before, links=(parent,)), parent).links
    ends = derived.from_location, derived.to_location
    return next((link for link in made if (link.from_location, link.to_location) == ends and link != parent), None)
