"""The words for units and their multiples, in the commonest languages of business."""

from dataclasses import dataclass
from fractions import Fraction

from supplychain_cli.tables.headers import unit_trades


@dataclass(frozen=True)
class Unit:
    name: str
    kind: str  # money, goods, time or length
    scale: str = ""  # units on one scale can be converted
    size: Fraction = Fraction(1)


def _units(kind: str, scale: str, spellings: dict[str, str]) -> dict[str, Unit]:
    """Each key is a name, and then its size if there is a scale."""
    units: dict[str, Unit] = {}
    for key, words in spellings.items():
        name, _, size = key.partition("=")
        unit = Unit(name, kind, scale, Fraction(size or 1))
        units = {name.replace(" ", "").lower(): unit} | units | dict.fromkeys(words.split(), unit)
    return units


_VEHICLES = {
    "truck": "truckload lorry lorries ftl tl lkw camion camión caminhão vrachtwagen vehicle "
    "fahrzeug véhicule trailer van load ladung trip fahrt tour voyage viaje "
    "viaggio rit viagem shipment",
    "container": "fcl conteneur contenedor",
    "wagon": "railcar carload waggon",
}
_CONTAINERS = {"TEU=1": "", "FEU=2": "ffe"}
_COUNTED = {
    "unit": "einheit einheiten unité unidad unidade unità eenheid eenheden",
    "piece": "pc pce each ea item stück stk pièce pieza peça pezzo pezzi stuk szt шт 件",
    "pallet": "plt pal palette paletten palet palé palete paleta palety bancale bancali tarima",
    "case": "carton ctn cs box karton caisse caja caixa cartone cartoni",
    "gallon": "gal",
    "barrel": "bbl",
    "bushel": "bu",
    "m2": "sqm qm",
    "ft2": "sqft",
    **dict.fromkeys(["bag", "drum", "crate", "bottle", "parcel", "pair", "dozen"], ""),
    **dict.fromkeys(["kwh", "mwh"], ""),
}
_MASSES = {
    "g=0.001": "gram gramm gramme gramo grama",
    "kg=1": "kilo kilogram kilogramm kilogramme kilogramo quilo quilograma кг 公斤 千克",
    "t=1000": "tonne tonnen tonelada tonnellata tonnellate tonn tony tonnage т тонн 吨 トン",
    "quintale=100": "quintali quintaux dezitonne doppelzentner",  # a quintal has several sizes
    "ton=1000": "",
    "MT=1000": "",
    "lb=0.45359237": "pound",
    "oz=0.028349523125": "ounce",
    "cwt=45.359237": "hundredweight",
    "short ton=907.18474": "",
    "long ton=1016.0469088": "",
}
_VOLUMES = {
    "litre=1": "l liter ltr litro litri",
    "hl=100": "hectolitre hectoliter hektoliter",
    "m3=1000": "cbm",
    "ft3=28.316846592": "cuft cft",
}
# In days. Up to a week they are on the clock; from a month on, shares of a year of 365 days.
_TIMES = {
    "second=1/86400": "sec sekunde sekunden seconde segundo",
    "minute=1/1440": "min minuten minuto minuti",
    "hour=1/24": "h hr std stunde stunden heure hora ora ore uur",
    "day=1": "d tag tage tagen j jour día dia giorno giorni dag dagen dzień gün день сутки 天 日",
    "week=7": "wk woche wochen semaine semana settimana settimane weken "
    "vecka uke uge tydzień hafta неделя 周 週",
    "month=365/12": "mo mth mon monat monate monaten mois mes mês mese mesi maand maanden "
    "månad måned miesiąc mies msc мес месяц 月",
    "quarter=365/4": "qtr quartal quartale trimestre kwartaal",
    "year=365": "y yr a annum jahr jahre jahren an année año ano anno anni jaar år rok yıl год 年",
}
_LENGTHS = {
    "metre=0.001": "meter mètre metro metri",
    "km=1": "kilometre kilometer kilometern kilomètre kilómetro quilômetro chilometri км 公里",
    "mile=1.609344": "mi mileage meile meilen milla milha miglia mijl",
    "nautical mile=1.852": "nmi nm seemeile seemeilen",
}
TRADE_UNITS = _units("goods", "mass", unit_trades.MASSES)
TRADE_UNITS |= _units("goods", "volume", unit_trades.VOLUMES)
del TRADE_UNITS["mt"]  # which is MT; Mt is marked before its capital is lost
UNITS = {
    **TRADE_UNITS,
    **_units("goods", "containers", _CONTAINERS),
    **_units("goods", "", _VEHICLES | _COUNTED),
    **_units("goods", "mass", _MASSES),
    **_units("goods", "volume", _VOLUMES),
    **_units("time", "time", _TIMES),
    **_units("time", "", {"working day": "workday arbeitstag werktag", "shift": "schicht"}),
    **_units("length", "length", _LENGTHS),
}
NAMED = {unit.name: unit for unit in UNITS.values()}
VEHICLES = (*_VEHICLES, "TEU", "FEU")
US_MASSES = ("lb", "oz", "cwt", "short ton", "long ton", "net ton", "gross ton", "short cwt")
# Without a "per", these name how goods travel, as in "Truck rate".
MODES = ("truck", "trucks", "lorry", "van", "container", "wagon", "shipment", "shipments", "lkw")
CURRENCY_WORDS = {"dollar": "$", "euro": "EUR", "sterling": "GBP", "yen": "JPY", "franken": "CHF"}
MULTIPLES = {
    word: Fraction(size)
    for size, words in {
        "1/100": "cent ct pence centime céntimo centavo rappen",
        "100": "hundred",
        "1e3": "k thousand thou tsd tausend millier mille mila migliaia duizend tys тыс",
        "1e4": "万",
        "1e5": "lakh",
        "1e6": "million mio mn mm mln millionen millón millone milhão milhõe milioni miljoen млн",
        "1e7": "crore",
        "1e9": "billion bn mrd mld milliard milliarde milliarden miliardi miljard",
    }.items()
    for word in words.split()
}
# These say nothing of the unit, and cast no doubt on it.
FILLERS = frozenset(
    (
        *("in", "en", "em", "of", "de", "di", "x", "and", "und", "et", "y", "the", "e", "s"),
        *("metric", "net", "road", "fiscal", "financial", "calendar", "co2", "co2e", "co2eq", "eq"),
    )
)
# A rate per one of these is as the case counts it.
NO_UNIT = (
    *("period", "periode", "lane", "route", "product", "sku", "customer", "kunde", "store"),
    *("site", "location", "plant", "facility", "warehouse", "depot", "standort"),
)
# These say which figure a column holds, and nothing of its unit.
_REMARKS = """forecast fcst plan planned budget actual actuals estimate estimated est
    expected projected
    assumed base baseline current today new old future target total sum average avg mean median
    max maximum min minimum peak low high mid best worst scenario optional required approx rounded
    all one once off time fixed variable gross each fy cy ytd ltm q w zone from to for at
    on or if by with incl excl ex vat tax fuel freight transport handling inbound outbound rail sea
    air nameplate rated installed nominal real list spot contract standard weight volume quantity
    qty cost rate price demand capacity distance driving straight line way equivalent equiv
    ist soll prognose gesamt netto brutto ca prévision previsto"""
REMARKS = frozenset(_REMARKS.split())

_EVERY = {
    "year": r"annual(ly|ised|ized)?|yearly|p\.? ?a\b\.?|jährlich(e[nrs]?)?|jahres|annuel(le)?s?"
    r"|anual(es)?|anuais|annu(o|a|ale|ali)|jaarlijkse?|roczn(y|a|e|ie)",
    "quarter": r"quarterly|quartals|trimestriel(le)?|trimestral",
    "month": r"monthly|pcm|(?<!\d )p\.?m|monatlich(e[nrs]?)?|mtl|monats"
    r"|mensuel(le)?s?|mensual(es)?|mensal"
    r"|mensil[ei]|maandelijkse?|miesięczn(y|a|e|ie)",
    "week": r"weekly|wöchentlich(e[nrs]?)?|hebdo(madaire)?|semanal(es)?|settimanal[ei]|wekelijkse?",
    "day": r"daily|täglich(e[nrs]?)?|tages|quotidien(ne)?|journali(er|ère)|di[aá]ri[oa]"
    r"|giornalier[oa]|dagelijkse?",
    "hour": r"hourly|stündlich(e[nrs]?)?",
}
# Patterns that are put into plain words, in this order. A semicolon ends a phrase.
REWORDED = {
    r"\bper ?cent\b": " % ",
    r"\b((semi|half)[- ]?(annual|year)(ly)?|halbj[aä]hr\w*|semestr\w+)\b": " ; per 6 months ; ",
    r"\bbi-?weekly\b|\bfortnight(ly)?\b": " ; per 2 weeks ; ",
    r"\bbi[- ](?=monthly|annual)": "bi",  # twice in one, or once in two
    r"\b(a|yr?|year|d|day|h|month|mo|week|wk|t|kg|km)\^?[-−]1\b": r" per \1 ",
    r"/ ?fy\b": "/year",
    r"¢|(?<![\w/])c(?= ?/(?!o))|(^|(?<=\())p(?=/(kg|l|lb|km)\b)": " cent ",
    r"万": " 万 ",
    r"\b(jahres|quartals|monats|tages)(?=[a-zäöü]{4})": r"\1 ",
    r"\bwochen(?=bedarf|menge|kapaz|nachfr)": "weekly ",
    **{rf"\b({words})(?!\w)": f" ; per {unit} ; " for unit, words in _EVERY.items()},
    r"\b(k?t)p[ay]\b": r"\1 per year",
    r"\b(k?t)pd\b": r"\1 per day",
    r"\b(t|kg)km\b": r"\1 km",
    r"\b(kph|kmh)\b": "km per h",
    r"\bmph\b": "mile per h",
    r"\b(short|us) tons?\b": "shortton",
    r"\b20 ?(?:ft|'|-?foot)\.? containers?\b": "teu",
    r"\b40 ?(?:ft|'|-?foot)\.? containers?\b": "feu",
    r"\blong tons?\b": "longton",
    r"\bmetric tons?\b": "t",
    r"\bnautical miles?\b": "nmi",
    r"\b(working|business|work) days?\b|\bjours? ouvr\w+": "workday",
    r"\bpounds? sterling\b": "gbp",
    r"\bmiles de\b|\bmilhares\b": "thousand",
    r"\b(sq|square)\.? ?(ft|feet|foot)\b": "ft2",
    r"\b(sq|square)\.? ?m(et(er|re)s?)?\b": "m2",
    r"\b(cu|cubic)\.? ?(ft|feet|foot)\b": "ft3",
    r"\b(cu|cubic)\.? ?m(et(er|re)s?)?\b": "m3",
    r"\b(kg|k?t|g|lbs?)co2": r"\1 co2",
    r"\bt(?=€|eur\b|chf\b|usd\b)": "k ",
    r"\bk(?=(t|l|lbs?|m3|(pallet|unit|case|pc|ton|tonne)s?)\b)": "k ",
    r"(?<![a-z²³])(?<!co)\d+/(?=\d)|(?<=\d\d)/(?=\d)": " ",  # a date, or a year such as 2027/28
    r"/|\b(per|pro|je|par|por)\b": " per ",
    r"(?<=\d)[,.' ](?=000)": "",
    r"\b(10\^|1e)3\b": "1000",
    r"\b(10\^|1e)6\b": "million",
}
