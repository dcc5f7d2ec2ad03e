"""Names made harmless for a terminal or a Markdown page."""

import re

from rich.cells import cell_len, set_cell_size

# Control characters other than the line feed, and those that reorder the text around them.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")
_MARKUP = re.compile(r"[\\`*\[\]<>|&~$#]|(?<![^\W_])_|_(?![^\W_])")


def printable(text: str) -> str:
    r"""The text with each control character spelt out, as in `\x1b`. Lines stay lines."""
    return _UNPRINTABLE.sub(lambda found: found[0].encode("unicode_escape").decode(), text)


def one_line(text: str) -> str:
    return printable(text).replace("\n", "\\n")


def cut(text: str, width: int) -> str:
    """Shortened with an ellipsis to `width` cells of a terminal."""
    return text if cell_len(text) <= width else f"{set_cell_size(text, width - 3)}..."


def markdown_text(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", printable(" ".join(text.split())))
