"""Writes a draft as YAML, with its remarks as comments."""

import json
import os
import re
import textwrap
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from supplychain_cli.draft.sheets import UserSheet
from supplychain_cli.draft.takes import Entry, Remark
from supplychain_cli.printable import one_line

WIDTH = 80
PLAIN = re.compile(r"[\w$€£.][\w$€£%./()+' #-]*")
NO_BREAK = "\xa0"
KEPT_WHOLE = re.compile(r"(?<!\w)'[^']{1,40}'(?!\w)|\w+: \{[^}]*\}")
ORDER = (
    *("file", "sheet", "delimiter", "header_row", "matrix", "transpose", "lookup", "where"),
    *("columns", "across", "ignore", "empty", "replace", "scale", "sum", "values", "adds_lanes"),
)
TOP = ("name", "objectives", "units", "products", "periods", "scenarios")


def case_text(
    top: Entry, tables: Mapping[str, Sequence[Entry]], last: Sequence[Remark], folder: Path
) -> str:
    """Paths are written as seen from `folder`."""
    lines = [
        *_comments(top.remarks.get("", ()), ""),
        "",
        "format: 2",
        *_entry(top, TOP, "", folder),
    ]
    for table, entries in tables.items():
        lines += ["", f"{table}:"]
        for entry in entries:
            if "file" in entry.settings and not lines[-1].endswith(":"):
                lines.append("")
            lines += _comments(entry.remarks.get("", ()), "  ")
            if "file" in entry.settings:
                first, *rest = _entry(entry, ORDER, "    ", folder)
                lines += [f"  - {first.lstrip()}", *rest]
            else:
                lines.append(f"  - {_flow(entry.settings)}")
    if last:
        lines.append("")
    return "\n".join([*lines, *_comments(last, ""), ""])


def _comments(remarks: Sequence[Remark], indent: str) -> Iterator[str]:
    for remark in remarks:
        text = _safe(one_line(remark.mark + " ".join(remark.text.split())))
        lines = textwrap.wrap(
            KEPT_WHOLE.sub(lambda found: found[0].replace(" ", NO_BREAK), text),
            WIDTH,
            initial_indent=f"{indent}# ",
            subsequent_indent=f"{indent}#   " if remark.mark else f"{indent}# ",
            break_long_words=False,
            break_on_hyphens=False,
        )
        yield from (line.replace(NO_BREAK, " ") for line in lines)


def _entry(entry: Entry, order: Sequence[str], indent: str, folder: Path) -> Iterator[str]:
    settings = _with_paths(entry.settings, folder)
    for key in order:
        yield from _comments(entry.remarks.get(key, ()), indent)
        if key in settings:
            yield from _block(key, settings[key], indent)


def _with_paths(settings: Mapping[str, object], folder: Path) -> dict[str, object]:
    found = {key: value for key, value in settings.items() if value not in ([], {})}
    if isinstance(sheet := found.get("file"), UserSheet):
        source = sheet.source
        try:
            path = Path(os.path.relpath(source.path.resolve(), folder.resolve()))
        except ValueError:  # on another drive
            path = source.path.resolve()
        is_plain = sheet.header_row == 1 and all(column.header for column in sheet.columns)
        reading = {
            "file": path.as_posix(),
            "sheet": source.sheet,
            "delimiter": "space" if source.delimiter else None,
            "header_row": None if is_plain else str(sheet.header_row or "none"),
        }
        found = {key: value for key, value in reading.items() if value} | found
        found["file"] = reading["file"]
    if isinstance(lookups := found.get("lookup"), list):
        parts = [_with_paths(lookup, folder) for lookup in lookups]
        found["lookup"] = parts if parts[1:] else parts[0]
    return found


def _block(key: str, value: object, indent: str) -> Iterator[str]:
    line = f"{indent}{_flow(key)}: {_flow(value)}"
    if len(line) <= WIDTH or not isinstance(value, dict | list):
        yield line
        return
    yield f"{indent}{_flow(key)}:"
    if isinstance(value, dict):
        for name, part in value.items():
            yield from _block(name, part, f"{indent}  ")
    else:
        yield from (f"{indent}  - {_flow(part)}" for part in value)


def _flow(value: object) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_flow(key)}: {_flow(v)}" for key, v in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_flow, value)) + "]"
    text = str(value)
    is_plain = PLAIN.fullmatch(text) and text == text.strip() and " #" not in text
    if is_plain and text.lower() not in ("null", "..."):
        return text
    return _safe(json.dumps(text, ensure_ascii=False))


def _safe(text: str) -> str:
    """YAML takes no character that cannot be printed, not even in a comment."""
    return "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)
