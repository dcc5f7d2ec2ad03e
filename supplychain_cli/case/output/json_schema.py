"""The JSON Schema of a case file, made from the same models and field lists that read one.

An editor's YAML parser takes `007` for a number, `NO` for a flag and `1_000` for text, so the
schema accepts each of these where the reader does. `check` has the last word.
"""

import json
import math
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from supplychain_cli.case.aliases import other_words
from supplychain_cli.case.calendar.fiscal import WEEKS
from supplychain_cli.case.changes import FROM_TABLES
from supplychain_cli.case.fields import PRODUCT_LIST, TABLES, measure_fields
from supplychain_cli.case.schema import CaseFile
from supplychain_cli.model.declared import OBJECTIVES
from supplychain_cli.settings import ALGORITHMS
from supplychain_cli.tables.input_limits import LOOKUPS
from supplychain_cli.tables.source_settings import LOOKUP_SETTINGS, TOTALS
from supplychain_cli.tables.spec import Field, TableSpec
from supplychain_cli.tables.values.cells import LARGEST, POSITIVE, SIGNED, Range

Schema = dict[str, Any]

NAME: Schema = {"type": ["string", "number", "boolean", "null"]}
FLAG: Schema = {"type": ["boolean", "string", "integer", "null"]}
NUMERAL = r"\d|^$"
UNLIMITED = r"|^\s*\+?\.?([Uu][Nn][Ll]|[Ii][Nn][Ff]|[Nn][Oo] |∞)"
MEASURED = tuple(measure_fields(""))
MEANINGS = {
    "format": "2 reads every field from the columns of files. 1 leaves out those newer than 0.2.",
    "objectives": "What the front trades off.",
    "units": "What the numbers are in. A unit in a file's header is converted to these.",
    "products": "Names, or rows or files with name, weight and volume; or 'from tables'.",
    "recipes": "A row for each ingredient and by-product of what a site makes.",
    "periods": "Rows of name and duration, a count, or 'from tables'.",
    "fiscal": "The first day of a fiscal year, and any pattern of weeks in its periods.",
    "scenarios": "Rows of name and probability, which sum to 1.",
    "recovery": "The resource that repairs disrupted sites.",
    "limits": "Bounds on how many sites of a kind, a group or a list, are open.",
    "baseline": "The sites that are open today, against which plans are measured.",
    "prefer": "Which plan is recommended: weights or knee, and require.",
    "measures": "Objectives of your own. Each brings fields to sites, lanes and customers.",
    "rules": "Bounds on a total of flows, intakes or stocks, or on an objective.",
    "carbon_price": "Money per unit of emissions, added to the operating cost.",
    "discount_rate": "Per unit of time.",
    "risk_level": "cost_at_risk is the mean cost of the worst 1 - risk_level of outcomes.",
    "solver": "This case's defaults for the options of solve.",
    "what_ifs": "Named changes, such as 'customers.demand: x1.2', chosen with --what-if.",
}


class _WithoutDefaults(GenerateJsonSchema):
    """Before 2.14, pydantic cannot encode a default whose model has not been built yet."""

    def default_schema(self, schema: Any) -> Schema:
        return self.generate_inner(schema["schema"])


def schema_text() -> str:
    return json.dumps(case_schema(), indent=2) + "\n"


def case_schema() -> Schema:
    schema = _loosened(CaseFile.model_json_schema(schema_generator=_WithoutDefaults))
    keys = schema["properties"]
    objective = {"enum": list(OBJECTIVES)}
    keys["format"] = {"enum": [1, 2, "1", "2"]}
    keys["objectives"] = {"type": ["array", "string"], "items": {"type": "string"}, "minItems": 1}
    # Only a case with measures can have objectives and fields that are not listed here.
    closed = {"objectives": _either({"type": "array", "items": objective}, _names())}
    for name in MEASURED:
        known = {"propertyNames": {"enum": TABLES[name].columns}}
        in_file = {"properties": {"values": known}}
        closed[name] = {"items": _either({"required": ["file"], **in_file}, known), **in_file}
    product = _either(NAME, _row(PRODUCT_LIST), _file(PRODUCT_LIST))
    keys["products"] = _either({"type": "array", "items": product}, NAME, _file(PRODUCT_LIST))
    keys["baseline"] = _either(keys["baseline"], NAME)
    keys["periods"]["items"] = _either(keys["periods"]["items"], NAME)
    keys["periods"] = _either(keys["periods"], _number(Range(low=1)), {"const": FROM_TABLES})
    keys["what_ifs"] = {"type": ["object", "null"], "additionalProperties": {"type": "object"}}
    distance = {"description": "Of every distance and speed.", "examples": ["km", "mi"]}
    schema["$defs"]["Units"]["properties"]["distance"] |= distance
    schema["$defs"]["FiscalBlock"]["properties"] = {
        "starts": {"type": ["object", "null"], "examples": [{"FY27": "2026-04-01"}]},
        "weeks": {"enum": [4, *WEEKS, None]},
    }
    phrases = _either(NAME, {"type": "object"})
    for name in ("weights", "require"):
        listed = _either(phrases, {"type": ["array", "null"], "items": phrases})
        schema["$defs"]["PreferBlock"]["properties"][name] = listed
    schema["$defs"]["SolverBlock"]["properties"]["algorithm"] = {"enum": [*ALGORITHMS, None]}
    for name, spec in TABLES.items():
        schema["$defs"] |= {f"{name}_row": _row(spec), f"{name}_file": _file(spec)}
        row, file = ({"$ref": f"#/$defs/{name}_{part}"} for part in ("row", "file"))
        path = {"type": "string", "description": "A file's path, or book.xlsx#Sheet."}
        parts = {"type": ["array", "null"], "items": _either(row, path, file)}
        keys[name] = _either(parts, path, file) | {"description": "Rows, files, or a list of both."}
    for name, meaning in MEANINGS.items():
        keys[name]["description"] = meaning
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        **schema,
        "title": "supplychain case",
        "description": "A supply chain network to design.",
        "type": "object",
        "required": ["objectives", "sites", "customers", "lanes"],
        "if": {"required": ["measures"]},
        "else": {"properties": closed},
    }


def _loosened(model: Schema) -> Schema:
    """A model's schema, for values as they are written and not as they are held."""
    if "anyOf" in model:  # a value or None, and every value may be left empty
        return _loosened(model["anyOf"][0])
    kind = model.get("type")
    if kind in ("number", "integer"):
        return _number(Range())
    if kind in ("string", "boolean"):
        return dict(NAME if kind == "string" else FLAG)
    schema = {key: value for key, value in model.items() if key != "title"}
    for key in ("properties", "$defs"):
        if key in model:
            schema[key] = {name: _loosened(part) for name, part in model[key].items()}
    if "items" in model:
        schema["items"] = _loosened(model["items"])
    return schema | ({"type": [kind, "null"]} if kind else {})


def _either(*choices: Schema) -> Schema:
    return {"anyOf": list(choices)}


def _names() -> Schema:
    one = f"({'|'.join(OBJECTIVES)})"
    return {"type": "string", "pattern": f"^{one}( *, *{one})*$"}


def _mapping(properties: Schema, *required: str) -> Schema:
    closed = {"required": list(required), "additionalProperties": False}
    return {"type": "object", "properties": properties, **closed}


def _number(accepted: Range) -> Schema:
    schema: Schema = {"type": ["number", "string", "null"], "pattern": NUMERAL}
    schema["exclusiveMinimum" if accepted.above_low else "minimum"] = accepted.low
    if accepted.high < LARGEST:
        schema["maximum"] = accepted.high
    if accepted.unlimited:
        schema |= {"pattern": NUMERAL + UNLIMITED, "examples": ["unlimited"]}
    return schema


def _field(name: str, field: Field) -> Schema:
    if isinstance(field.accepts, tuple):
        words = (*field.accepts, *other_words(name, field.accepts))
        spellings = (form(word) for form in (str.lower, str.title, str.upper) for word in words)
        return {"enum": [*spellings, None], "default": field.accepts[0]}
    if field.accepts == "names":
        return _either({"type": "array", "items": NAME}, NAME)
    if not isinstance(field.accepts, Range):
        return FLAG if field.accepts == "flag" else NAME
    schema = _number(field.accepts)
    if field.default > -math.inf:
        schema["default"] = "unlimited" if field.default == math.inf else field.default
    if field.varies:
        schema["description"] = f"Can vary by {', '.join(field.varies)}."
    return schema


def _row(spec: TableSpec) -> Schema:
    labels = dict.fromkeys(spec.text_columns, NAME)
    row = _mapping(labels | {name: _field(name, f) for name, f in spec.fields.items()}, *spec.keys)
    if spec.unnamed_with:
        row |= {"required": [], "if": {"required": [spec.unnamed_with]}}
        row["else"] = {"required": list(spec.keys)}
    return row | ({"additionalProperties": _number(SIGNED)} if spec.name in MEASURED else {})


def _file(spec: TableSpec) -> Schema:
    def setting(meaning: str, *examples: str) -> Schema:
        return NAME | {"description": meaning} | ({"examples": examples} if examples else {})

    def each(meaning: str, value: Schema, *keys: str) -> Schema:
        known = {"properties": dict.fromkeys(keys, value)} if keys else {}
        return {"type": "object", "description": meaning, "additionalProperties": value} | known

    texts = _either({"type": "array", "items": NAME}, NAME)
    settings = {
        "file": {"type": "string", "description": "The path, from the case's folder."},
        "sheet": setting("The sheet of a workbook."),
        "encoding": setting("Of a text file.", "utf-8", "cp1252", "cp1251", "utf-16"),
        "delimiter": setting("Between a text file's cells.", ",", ";", "tab", "|", "space"),
        "decimal": setting("The decimal mark.", ".", ","),
        "header_row": _either(_number(Range(low=1)), {"enum": ["none", "None"]})
        | {"description": "Counted from 1, or none."},
        "columns": {
            "type": ["object", "null"],
            "description": "A column's header or letter, then the field that it holds.",
            "additionalProperties": setting("A field.", *spec.columns),
        },
        "ignore": texts | {"description": "Headers of columns to leave out."},
        "empty": texts | {"description": "Texts that mean no value, such as n/a."},
        "day_first": FLAG | {"description": "Whether 01/02/2027 is in February."},
        "totals": {"enum": list(TOTALS), "description": "For rows that look like totals."},
        "values": _row(spec) | {"required": [], "else": {}, "description": "For every row."},
        "where": each("A header, then the cells of the rows to keep.", texts),
        "replace": each("A field.", each("Their word, then ours.", NAME), *spec.columns),
        "scale": each("A field, then a factor such as 1/26.", _number(POSITIVE), *spec.ranges),
        "sum": texts | {"description": "Fields to add up over the rows that agree in all others."},
    }
    match = _either(texts, each("Our header, then theirs.", NAME))
    other = {key: settings.get(key, match) for key in LOOKUP_SETTINGS}
    lookup = _mapping(other, "file", "match")
    settings["lookup"] = _either(
        lookup, {"type": "array", "items": lookup, "maxItems": LOOKUPS.most}
    )
    settings["lookup"]["description"] = "Adds the columns of the matching row of another file."
    if spec.axes:
        meaning = "What heads the other columns, then the field that they hold."
        settings["across"] = each(meaning, setting("A field.", *spec.fields), *spec.axes)
        settings["across"] |= {"minProperties": 1, "maxProperties": 1}
    if spec.name == spec.matrix_table:
        settings["matrix"] = setting(
            "The field in a grid of origins by destinations.", *spec.fields
        )
        settings["adds_lanes"] = FLAG | {"description": "If false, only other rows add lanes."}
        settings["transpose"] = FLAG | {"description": "The matrix has origins across."}
    return _mapping(settings, "file")
