"""The words by which columns are known, in English, German, French, the Nordic languages and Chinese."""

from railplanner.exchange.text_tables import Vocabulary

_words = str.split

STATION = _words(
    "location station stations stationname stopname place timingpoint halt bahnhof betriebsstelle "
    "haltestelle gare stasjon 车站 站名"
)
TRAIN = _words(
    "train trains trainnumber trainno trainnr trainid trainname trip tripid number no nr zug zugnr zugnummer "
    "tog tognr tognummer tåg 车次"
)
SERVICE = _words("service serviceid servicename")
ARRIVAL = _words(
    "arrival arr arrive arrives arrivaltime arrtime plannedarrival scheduledarrival a an ank ankunft ankunftszeit "
    "ankomst ankomsttid arrivée 到达 到 到达时间 到站时间"
)
DEPARTURE = _words(
    "departure dep depart departs departuretime deptime planneddeparture scheduleddeparture d ab abf abfahrt "
    "abfahrtszeit avg avgang avgangstid avgång départ 出发 发车 发 出发时间 发车时间 开车时间"
)
TYPE = _words("type traintype category gattung zuggattung togtype catégorie 类型")
DAYS = _words("days weekdays runs operatingdays verkehrstage tage dager jours")
OPERATOR = _words("operator company evu betreiber operatør")
KM = _words("km kilometre kilometres kilometer distance position chainage 里程")
TRACK = _words("track platform gleis spor spår voie 股道")

EVENTS = dict.fromkeys(ARRIVAL, "arr") | dict.fromkeys(DEPARTURE, "dep")
_ATTRIBUTE_WORDS = {"type": TYPE, "days": DAYS, "operator": OPERATOR, "track": TRACK}
ATTRIBUTES = {word: attribute for attribute, words in _ATTRIBUTE_WORDS.items() for word in words}
TRAIN_WORDS = frozenset((*TRAIN, *SERVICE))
HEADS = TRAIN_WORDS.union(STATION)

CALLS: Vocabulary = {
    "service": SERVICE,
    "train": TRAIN,
    "location": (*STATION, "at", "stopid"),
    "location_name": (),
    "arrival": ARRIVAL,
    "departure": DEPARTURE,
    "time": _words("zeit tid heure"),
    "stop": _words("stops stopping"),
    "link": (),
    **_ATTRIBUTE_WORDS,
    "km": KM,
    "sequence": _words("seq order stopsequence"),
}
STATIONS: Vocabulary = {
    "id": _words("code abbreviation kürzel kode stationid stationcode"),
    "name": (*STATION, "navn", "nom"),
    "km": KM,
    "line": _words("corridor strecke bane ligne"),
    "tracks": _words("stationtracks platforms gleise spor voies"),
    "line_tracks": _words("trackstonext streckengleise"),
    "latitude": _words("lat breite"),
    "longitude": _words("lon lng long länge"),
}
REQUESTS: Vocabulary = {
    "service": (*SERVICE, *TRAIN, "id", "name", "request"),
    "type": TYPE,
    "operator": OPERATOR,
    "from": _words("origin von fra från de 始发站"),
    "to": _words("destination nach til till à 终点站"),
    "via": _words("route über"),
    "stops": _words("stopsat callingat halte stopp"),
    "departure": (*DEPARTURE, "firstdeparture", "wisheddeparture"),
    "arrival": (*ARRIVAL, "wishedarrival"),
    "earliest": ("earliestdeparture",),
    "latest": ("latestdeparture",),
    "count": _words("numberoftrains anzahl antall"),
    "period": _words("interval every takt"),
    "dwell": _words("dwelltime haltezeit"),
    "days": DAYS,
    "status": (),
    "priority": _words("weight priorität prioritet"),
    "value": _words("revenue fee"),
    "per_minute": _words("lossperminute penalty"),
}
