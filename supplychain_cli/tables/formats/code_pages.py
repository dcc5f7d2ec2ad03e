"""Which legacy code page a file is in.

A table has too little prose for statistics alone: a few names among thousands of digits. So a code
page must first spell those names as words of some language. Statistics only break ties.
"""

import re
from itertools import islice

WESTERN = (
    *("äöüßé", "àâæçéèêëîïôœùûüÿ", "áéíñóúüªº", "áàâãçéêíóôõúüªº", "àèéìíòóùúïüç"),
    *("åæøé", "åäöéšž", "áðéíóúýþæöø", "äöõüšž"),
)
CENTRAL = (
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "áéíóöőúüű", "čćđšž"),
    *("ăâîşţ", "äöüß"),
)
CYRILLIC = "[а-яёєіїґўђјљњћџ]+"
HAN = "[\u4e00-\u9fffa-z]+"
# The alphabets of the pages that add letters to the Latin ones, and a word in each of the others.
LATIN_PAGES = {
    "cp1252": WESTERN,
    "cp1250": CENTRAL,
    "iso8859-2": CENTRAL,
    "cp1254": ("çğıöşüâîİ",),
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "cp850": WESTERN,
    "mac-roman": WESTERN,
}
SCRIPT_PAGES = {
    "cp1251": CYRILLIC,
    "koi8-r": CYRILLIC,
    "cp866": CYRILLIC,
    "cp1253": "[ά-ρσ-ώ]*ς?",
    "cp1255": "[אבגדהוזחטיכלמנסעפצקרשת]*[ךםןףץ]?",
    "cp1256": "[\u0621-\u06d2]+",
    "cp932": "[\u3005\u3041-\u30ff\u4e00-\u9fffa-z]+",
    "gbk": HAN,
    "cp950": HAN,
    "euc-kr": "[가-힣a-z]+",
}
# Where the everyday characters lie, by their first byte.
EVERYDAY = {
    "cp932": (0x81, 0x98),
    "gbk": (0xB0, 0xD7),
    "cp950": (0xA4, 0xC6),
    "euc-kr": (0xB0, 0xC8),
}
SIGNS = "µ€£¥¢°×–—‘’“”„«»…·•§®©™№´²³½\xa0\xad\u200c\u3000、。，（）・"
WORD = re.compile(f"[^\\x00-@\\[-`{{-\\x7f{SIGNS}]+")
# A sign inside a word, where another page has a letter.
STRAY_SIGN = re.compile(r"[£¥¢§©³½«][^\W\d_]|[^\W\d_][£¥¢§]|[^\W\d_]{3}[³½]|[^\W\d_][„”…•™®][a-z]")
# How Central European and Turkish words come out in cp1252, and no Western word does.
NOT_WESTERN = re.compile(
    r"ñ(?![aeiouáéíóú])|[aeu]ò|è[aiouáí]|^èe|ì\w|yõ|õ$|\wþ|[aeiou]ð[aeiou]z|ã(?![oe]|s?$)|iæ$"
    r"|ù\w|[aeiou]º|º[a-z]|ª[a-z]|ø[ií]|[b-df-hj-np-tv-z][šžÿ][b-df-hj-np-tv-z]|^ð|ð[lr]|ý|îg|âj|ê[dk]"
)
MOST_WORDS = 2000


def _lines(data: bytes) -> bytes:
    """The first lines that are not plain ASCII."""
    return b"\n".join(islice((x for x in data.splitlines() if not x.isascii()), MOST_WORDS))


def is_partly_utf8(data: bytes) -> bool:
    lines = _lines(data).decode(errors="replace").split("\n")
    sound = sum("\ufffd" not in line for line in lines)
    return sound * 2 >= len(lines) or any(re.search("[a-zA-Z][À-ž][a-z]", x) for x in lines)


def sample(data: bytes, page: str) -> str:
    """A cell that is not ASCII, as this code page reads it."""
    cells = re.split(r'[,;\t|"\n]', _lines(data).decode(page))
    foreign = [cell.strip() for cell in cells if not cell.isascii()]
    names = (cell for cell in foreign if any(c.isalpha() and not c.isascii() for c in cell))
    return next(names, foreign[0])[:40]


def likely_pages(data: bytes) -> list[str]:
    """One page where it is clear, several where it is not, and none where nothing fits."""
    lines = _lines(data)
    readings: dict[str, str] = {}
    for page in (*LATIN_PAGES, *SCRIPT_PAGES):
        text = lines.decode(page, "replace")
        if text not in readings.values() and _spells_words(text, page) and _decodes(data, page):
            readings[page] = text
        if "cp1252" in readings:
            break
    if len(set(re.findall("[가-힣]", readings.get("euc-kr", "")))) >= 10:
        return ["euc-kr"]  # any Korean passes for Chinese, but so much Chinese not for Korean
    pages = list(readings) if len(readings) < 2 else _most_coherent(readings)
    # A few odd names do not prove that a Western file is something else.
    western = lines.decode("cp1252", "replace")
    is_new = western not in readings.values()
    if is_new and _decodes(data, "cp1252") and _spells_words(western, "cp1252", 4):
        pages.append("cp1252")
    return pages


def _decodes(data: bytes, page: str) -> bool:
    return "\ufffd" not in data.decode(page, "replace")


def _spells_words(text: str, page: str, one_odd_in: int = 20) -> bool:
    words = list(dict.fromkeys(w for w in WORD.findall(text) if not w.isascii()))[:MOST_WORDS]
    odd = sum(not _is_word(word, page) for word in words) + len(set(STRAY_SIGN.findall(text)))
    if page in EVERYDAY:
        low, high = EVERYDAY[page]
        codes = [c.encode(page, "replace") for word in words for c in word if not c.isascii()]
        if sum(not low <= code[0] <= high for code in codes) * 4 > len(codes):
            return False
    return odd <= len(words) // one_odd_in


def _is_word(word: str, page: str) -> bool:
    if page in EVERYDAY:
        mixed = re.search("[a-z][^a-zA-Z]|[^a-zA-Z][a-z]", word)
        return not mixed and _script(page, word)
    rest = word[1:].replace("ß", "")
    if rest != rest.lower() and word.replace("ß", "") != word.replace("ß", "").upper():
        # A capital inside a word is ASCII in "McDonald", and in no garbled text.
        inner = [c for c in rest if c.isupper()]
        if not all(c.isascii() for c in inner) or not (word[0].isascii() or word[0].isupper()):
            return False
    if page in SCRIPT_PAGES:
        return _script(page, word) and not re.search("^[ьъы]|[бвгджзклмнпрстфхцчшщ]{6}", word)
    lower = word.replace("İ", "ı").lower()
    added = [c for c in lower if not c.isascii()]
    if len(added) == len(word) > 2 or re.search("[^a-z]{4}", lower):
        return False
    if LATIN_PAGES[page] is WESTERN and NOT_WESTERN.search(lower) and lower not in ("où", "nº"):
        return False
    return any(set(added) <= set(alphabet) for alphabet in LATIN_PAGES[page])


def _script(page: str, word: str) -> bool:
    return re.fullmatch(SCRIPT_PAGES[page], word.lower()) is not None


def _most_coherent(readings: dict[str, str]) -> list[str]:
    from charset_normalizer import from_bytes

    def coherence(text: str) -> float:
        words = " ".join(word for word in WORD.findall(text) if not word.isascii())
        match = from_bytes(words.encode(), cp_isolation=["utf_8"]).best()
        return match.coherence - match.chaos if match else 0.0

    scores = {page: coherence(text) for page, text in readings.items()}
    best = max(scores.values())
    return [page for page, score in scores.items() if score > best - 0.25]
