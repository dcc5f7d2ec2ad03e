"""The files that a run's case was read from, as one zip archive that is never unpacked."""

import hashlib
import io
import json
import zipfile
from dataclasses import asdict, replace
from pathlib import Path, PurePosixPath

from supplychain_cli.case.inputs import Changes, Inputs, Median
from supplychain_cli.runs.folder import INPUTS
from supplychain_cli.runs.read import Run, reading

HASH = "inputs_hash"  # in run.json
_LIST = "inputs.json"


def write_inputs(folder: Path, inputs: Inputs) -> dict[str, str]:
    """Returns what belongs in run.json."""
    names = {path: f"{n}/{PurePosixPath(path).name}" for n, path in enumerate(inputs.files, 1)}
    listed = json.dumps(asdict(replace(inputs, files={})) | {"files": names}, indent=2)
    members = {_LIST: listed.encode(), **{names[path]: inputs.files[path] for path in names}}
    with zipfile.ZipFile(folder / INPUTS, "w") as archive:
        for name, content in members.items():  # undated, so that the bytes repeat
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED, compresslevel=1)
    return {HASH: hashlib.sha256((folder / INPUTS).read_bytes()).hexdigest()}


def read_inputs(run: Run) -> Inputs | None:
    """None for a run that was written without them, or from which they were deleted."""
    if HASH not in run.record or not (run.folder / INPUTS).exists():
        return None
    with reading(run.folder / INPUTS) as path:
        if hashlib.sha256(content := path.read_bytes()).hexdigest() != run.record[HASH]:
            raise ValueError("it has changed since the run was written")
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            listed = json.loads(archive.read(_LIST))
            return Inputs(
                listed["path"],
                tuple(Changes(tuple(c["what_ifs"]), tuple(c["sets"])) for c in listed["changes"]),
                listed["objectives"] and tuple(listed["objectives"]),
                tuple(listed["require"]),
                {path: archive.read(name) for path, name in listed["files"].items()},
                tuple(Median(row, tuple(spot)) for row, spot in listed.get("medians", ())),
            )
