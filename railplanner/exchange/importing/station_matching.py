"""Matches a source's stations and train types with those of the open project."""

import unicodedata
from collections.abc import Collection, Mapping
from dataclasses import replace

import msgspec

from railplanner.editing.unique_names import unused_name
from railplanner.exchange.importing.source import Place, Source, Trip, crow_km, place_of, type_key
from railplanner.model.errors import InputError
from railplanner.model.grouping import grouped
from railplanner.model.plan import Plan
from railplanner.model.services import TieEnd

StationMapping = Mapping[str, str | None]
"""From a place of the source to a location of the project, or to None for a new location."""

_FILLERS = {"station", "stasjon", "bahnhof", "bhf", "bf", "gare", "railway"}
_LETTERS = str.maketrans({"ø": "o", "æ": "ae", "ł": "l", "đ": "d", "站": ""})
_SAME_PLACE_KM = 0.15
_NAMESAKE_KM = 5.0


def suggest_mapping(source: Source, plan: Plan) -> dict[str, str | None]:
    """By name or id, whatever the case, accents, the word “station” and an operator's name; else by position."""
    own = [place_of(location) for location in plan.locations]
    # Feeds call a station “Tamien Caltrain Station”, and people call it “Tamien”.
    operators = {_plain(service.operator) for service in plan.services}
    by_name = grouped((_plain(place.label, operators), place) for place in own)
    by_id = grouped((_plain(place.id), place) for place in own)

    def match(place: Place) -> str | None:
        name, code = _plain(place.label, operators), _plain(place.id)
        same_id = [known for known in by_id[code] if known.id == place.id]
        namesakes = by_name[name]
        # A bare number is an id within one file only, and means nothing in another.
        by_code = [] if code.isdigit() and name != code else same_id or by_id[code]
        for found in ([known for known in same_id if known in namesakes], namesakes, by_code, by_id[name]):
            if len(near := [known for known in found if (crow_km(place, known) or 0) < _NAMESAKE_KM]) == 1:
                return near[0].id
        beside = [known for known in own if (km := crow_km(place, known)) is not None and km < _SAME_PLACE_KM]
        return beside[0].id if len(beside) == 1 else None

    return {at: match(place) for at, place in source.places.items()}


def named_mapping(names: Mapping[str, str], source: Source, plan: Plan) -> dict[str, str | None]:
    """From names or ids as a person types them. An empty name on the right asks for a new location."""
    places = {_plain(text): p.id for p in source.places.values() for text in (p.label, p.id)}
    locations = {_plain(text): p.id for p in plan.locations for text in (p.label, p.id)}
    for theirs, ours in names.items():
        if _plain(theirs) not in places:
            raise InputError(f"The source has no station “{theirs}” to map; check the spelling.")
        if ours and _plain(ours) not in locations:
            raise InputError(f"The project has no location “{ours}” to map “{theirs}” to; check the spelling.")
    return {places[_plain(theirs)]: locations[_plain(ours)] if ours else None for theirs, ours in names.items()}


def in_terms_of(source: Source, plan: Plan, mapping: StationMapping) -> Source:
    """A copy that calls places and train types what the project calls them."""
    ids, taken = {}, set(plan.location_by_id)
    for at in source.places:
        ids[at] = mapping.get(at) or (unused_name(f"{at} 2", taken | source.places.keys()) if at in taken else at)
        taken.add(ids[at])
    types = {type_key(text): kind.id for kind in plan.train_types for text in (kind.label, kind.id)}

    def renamed(trip: Trip) -> Trip:
        request = trip.request
        if request and request.stops:
            request = request._replace(stops=frozenset(ids[at] for at in request.stops))
        train_type = trip.type if trip.type in plan.type_by_id else types.get(type_key(trip.type), trip.type)
        return replace(trip, type=train_type, points=[replace(p, at=ids[p.at]) for p in trip.points], request=request)

    def moved(end: TieEnd) -> TieEnd:
        return msgspec.structs.replace(end, at=ids[end.at])

    return replace(
        source,
        places={ids[at]: replace(place, id=ids[at], name=place.label) for at, place in source.places.items()},
        trips=[renamed(trip) for trip in source.trips],
        sections=[section._replace(a=ids[section.a], b=ids[section.b]) for section in source.sections],
        ties=[msgspec.structs.replace(tie, source=moved(tie.source), target=moved(tie.target)) for tie in source.ties],
    )


def _plain(name: str, fillers: Collection[str] = ()) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold().translate(_LETTERS))
    words = "".join(c if c.isalnum() else "" if unicodedata.combining(c) else " " for c in letters).split()
    return "".join(word for word in words if word not in _FILLERS and word not in fillers) or name
