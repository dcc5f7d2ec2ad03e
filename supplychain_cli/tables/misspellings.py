"""Finds the name that a word misspells. DC1 does not misspell DC2, nor North South."""

import re
import unicodedata
from collections.abc import Iterable
from difflib import SequenceMatcher, get_close_matches

CANDIDATES = 20
ALIKE = 0.8  # as difflib measures it
VERY_ALIKE = 0.9


def nearest(word: str, names: Iterable[str]) -> str | None:
    """The name that `word` misspells, if any."""
    folded = {_folded(name): name for name in names}
    close = get_close_matches(_folded(word), folded, n=CANDIDATES)
    return next((folded[name] for name in close if _is_typo(_folded(word), name)), None)


def _folded(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name.casefold())
    bare = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return " ".join(word.lstrip("0") or "0" for word in re.findall(r"\d+|[^\W\d_]+", bare)) or bare


def _is_typo(typed: str, name: str) -> bool:
    words = typed.split()
    others = name.split()
    if len(words) == len(others):
        return all(map(_is_same_word, words, others))
    # A space was lost or gained, but no word: "Plant" does not misspell "Plant B".
    typed = "".join(words)
    name = "".join(others)
    if typed.startswith(name) or name.startswith(typed):
        return typed == name
    is_same_number = re.findall(r"\d+", typed) == re.findall(r"\d+", name)
    return is_same_number and SequenceMatcher(None, typed, name).ratio() >= VERY_ALIKE


def _is_same_word(typed: str, word: str) -> bool:
    if typed.isdigit() or word.isdigit() or max(len(typed), len(word)) < 3:
        return typed == word
    likeness = SequenceMatcher(None, typed, word).ratio()
    is_shuffled = sorted(typed) == sorted(word)
    return likeness >= VERY_ALIKE or (typed[0] == word[0] and (likeness >= ALIKE or is_shuffled))
