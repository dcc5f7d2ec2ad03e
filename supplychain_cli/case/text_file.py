"""Where a file's bytes become text."""

import re
from pathlib import Path

from supplychain_cli.case.findings import Place, nearest
from supplychain_cli.errors import InputError

SAVE_AS_UTF8 = "Save the file as UTF-8 (in a spreadsheet, 'CSV UTF-8')."


def refusal(place: Place, message: str, fix: str, field: str = "") -> InputError:
    return InputError([place.fault(field, message, fix)])


def read_text(path: Path, named_at: Place, field: str = "") -> str:
    try:
        data = path.read_bytes()
    except FileNotFoundError:
        neighbours = (other.name for other in path.parent.glob("*"))
        match = nearest(path.name, neighbours)
        fix = f"Did you mean '{match}'?" if match else "Check the path."
        raise refusal(named_at, f"there is no file '{path}'", fix, field) from None
    except (OSError, ValueError) as error:
        message = f"cannot read '{path}' ({getattr(error, 'strerror', error)})"
        raise refusal(named_at, message, "Name a file that you may read.", field) from None
    try:
        text = data.decode("utf-8").removeprefix("\ufeff")
    except UnicodeDecodeError as error:
        place = Place(str(path), data.count(b"\n", 0, error.start) + 1)
        raise refusal(place, "the file is not UTF-8 text", SAVE_AS_UTF8) from None
    if control := re.search("[\x00-\x08\x0e-\x1f]", text):
        place = Place(str(path), text.count("\n", 0, control.start()) + 1)
        raise refusal(place, "the file holds a control character, so is not text", SAVE_AS_UTF8)
    return text
