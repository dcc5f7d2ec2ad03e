"""The shorthand of mining, farming, oil, drinks and shipping, and words with several meanings.

Release 0.2 passed over these spellings and solved the case, so in format 1 none leads to an error.
"""

import re

# Sizes are in kg and in litres, and are exact by law.
MASSES = {
    "decitonne=100": "",
    "dt=100": "",
    "troy oz=0.0311034768": "ozt toz",
    "avoirdupois oz=0.028349523125": "",
    "short cwt=45.359237": "",
    "long cwt=50.80234544": "",
    "net ton=907.18474": "",
    "gross ton=1016.0469088": "",
    "million t=1e9": "megatonne",
    "MMT=1e9": "",
    "Mt=1000": "mtmarked",
    "MTPA=1e9": "mtpamarked",
}
VOLUMES = {
    "ml=0.001": "millilitre milliliter cc ccm",
    "cl=0.01": "centilitre centiliter",
    "dl=0.1": "decilitre deciliter",
    "megalitre=1e6": "megaliter",
    "ML=1e6": "mlmarked",
    "US gallon=3.785411784": "usg usgal",
    "imperial gallon=4.54609": "impgal",
    "US fl oz=0.0295735295625": "",
    "imperial fl oz=0.0284130625": "",
    "fl oz=0.0295735295625": "",
    "oil barrel=158.987294928": "",
    "US beer barrel=117.347765304": "",
    "UK beer barrel=163.65924": "",
    "beer barrel=117.347765304": "",
    "yd3=764.554857984": "cuyd",
}
# What a word may stand for.
READINGS = {
    "ton": ("t", "short ton", "long ton"),
    "net ton": ("short ton", "t"),
    "gross ton": ("long ton", "t"),
    "MT": ("t", "million t"),
    "Mt": ("million t", "t"),
    "MTPA": ("million t", "t"),
    "MMT": ("million t",),
    "dt": ("decitonne", "t", "short ton"),  # or a dry ton
    "cwt": ("short cwt", "long cwt"),
    "oz": ("avoirdupois oz", "troy oz", "US fl oz", "imperial fl oz"),
    "fl oz": ("US fl oz", "imperial fl oz"),
    "gallon": ("US gallon", "imperial gallon"),
    "barrel": ("oil barrel", "US beer barrel", "UK beer barrel"),
    "beer barrel": ("US beer barrel", "UK beer barrel"),
    "ML": ("megalitre", "ml"),
    "container": ("TEU", "FEU"),
}
PACKS = "bag|sack|case|carton|box|drum|crate|bottle|can|keg|bale|tote|pallet|bushel|bu"
# A pack of a stated size, as `REWORDED` leaves it: "60kg~bag".
SIZED_PACK = re.compile(r"([\d.]+)([a-z]+)~([a-z]+)")

_OZ = r"(?:oz|ounces?)"
_GAL = r"(?:gal|gallon)s?"
_BBL = r"(?:bbl|barrel)s?"
_UK = r"(?:imperial|imp\.?|uk|british)"
_US = r"(?:us|u\.s\.?)"
_METAL = r"(?:au|ag|gold|silver|platinum)"
_EVERY = {"a": "year", "y": "year", "m": "month", "w": "week", "d": "day", "h": "hour"}
# As in `unit_words.REWORDED`, and before those.
REWORDED = {
    r"\bmmtp[ay]\b": "mmt per year",
    r"\bmtp[ay]\b": "mtpamarked per year",
    **{rf"\b(k?[mdw]t|st|lt|kl)p{p}\b": rf"\1 per {time}" for p, time in _EVERY.items()},
    **{rf"\b(k?t)p{p}\b": rf"\1 per {_EVERY[p]}" for p in "mwh"},
    **{rf"\bgp{p}\b": f"gallon per {_EVERY[p]}" for p in "ydh"},
    **{rf"\bmm?g{p}\b": f"million gallon per {_EVERY[p]}" for p in "yd"},
    r"\b(k|mm?|)(?:bo?pd|b/d)\b|\b(k|mm?)bd\b": r"\1\2 oilbarrel per day",
    r"\b(k|mm?|b)s?cfd\b": r"\1cf per day",
    r"\b(k|mm?)s?cf\b": r"\1 ft3",
    r"\bbcf\b": "billion ft3",
    r"\bmdmt\b": "m t",
    r"\b(?:mm3|mcm)\b": "m m3",
    r"\b(k|mm?)(bbls?|gals?|bu|cwt|oz|hl|teus?|feus?)\b|\b(mm?)(lbs?|kg)\b": r"\1\3 \2\4",
    r"\bk(mt|dmt|wmt|litres?|liters?)\b|\bkilo(t(?:on|onne)s?|lit(?:re|er)s?)\b": r"k \1\2",
    r"\blmt\b": "lakh t",
    r"\b[dw]mt\b|\bmts\b": "mt",
    r"\bm[./]t\b\.?": "mt",
    r"\bnet tons?\b": "netton",
    r"\bgross tons?\b": "grosston",
    rf"\b{_UK} tons?\b|\b(?:lt|l\.t\.|ltons?)(?= ?(?:per [dhmwy]))": "longton",
    r"\b(?:stons?|sh\.? ?tn)\b|\bst(?= per [dhmwy])|\bshort-tons?\b": "shortton",
    r"\b(?:short|us) (?:cwt|hundredweight)\b": "shortcwt",
    rf"\b(?:long|{_UK}) (?:cwt|hundredweight)\b": "longcwt",
    rf"\b(?:troy|tr\.?) ?{_OZ}\b|\boz\.? (?:t|tr|troy|{_METAL})\b|\b{_METAL} {_OZ}\b": "troyoz",
    rf"\b(?:avoirdupois|avdp) {_OZ}\b": "avoirdupoisoz",
    rf"\b(?:fl\.?|fluid) ?{_OZ}\b": "floz",
    rf"\b{_US} floz\b": "usfloz",
    rf"\b{_UK} floz\b": "imperialfloz",
    rf"\b{_US} ?{_GAL}\b|\b{_GAL}[ ,]*\(?us\b\)?": "usgallon",
    rf"\b{_UK} ?{_GAL}\b|\b{_GAL}[ ,]*\(?{_UK}(?!\w)\)?": "imperialgallon",
    rf"\b(?:oil|crude) {_BBL}\b|\b{_BBL} (?:of )?(?:oil|crude)\b": "oilbarrel",
    rf"\bbeer {_BBL}\b|\b{_BBL} (?:of )?beer\b": "beerbarrel",
    rf"\b{_US} beerbarrel\b": "usbeerbarrel",
    rf"\b{_UK} (?:beerbarrel|{_BBL})\b": "ukbeerbarrel",
    r"\b(?:cu|cubic)\.? ?(?:yd|yard)s?\b": "cuyd",
    r"\b(ton|tonne|t|cwt|lb)(mi|miles?)\b|\b(ton|tonne)(km)\b": r"\1\3 \2\4",
    r"\b0,(?=\d+ ?l )": "0.",
    r"\b9 ?le\b": "9l~case",
    rf"(?<![\d.,])(?<!x)(?<!x )([1-9]\d{{0,3}}(?:\.\d\d?)?|0\.\d{{1,3}})[ -]?"
    rf"(kg|g|lb|ml|cl|l|lit(?:re|er))s?[ -]({PACKS})(?:e?s)?\b": r"\1\2~\3",
    r"\busc\b": "cent usd",
    r"\bcpg\b": "cent per gallon",
    r"\blacs?\b": "lakh",
    r"(?<![\d,.'])(?<!\d )(?:\b|')00s\b|\bx ?100\b(?![,.' ]?\d)": " hundred ",
    r"\b10\^4\b": "万",
    r"\b(?:10\^|1e)9\b": "billion",
}
