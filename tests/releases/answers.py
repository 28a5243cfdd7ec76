"""Compares an answer with the recorded one. Objects may gain keys; everything else must stay."""

import json
import math
from contextlib import suppress

TIMINGS = {"pull_ms", "solve_ms", "extract_ms"}
WORK_DONE = {"scanned"}
PULLED = {"nodes", "links"}
"""In ``stats``, these are work done too."""
THIS_SERVER = {"uri", "NEO4J_URI", "browser", "pid", "home", "queries", "version"}
PICTURES = {"svg"}
VARYING = TIMINGS | WORK_DONE | THIS_SERVER | PICTURES
"""Keys whose values differ from run to run, or between machines. They must keep their type."""

WRITE_TIMES = {"loaded_at", "saved_at"}
"""These vary too, once the test itself has written to the database."""

WORDING = {"sentence"}
"""The page's headline, which is the first line of a command's text. It is recorded, and may be reworded."""


def blanked(value, keys):
    """The answer with an empty text or a zero for the value of each of these keys."""
    if isinstance(value, dict):
        return {
            key: _blank(each) if key in keys else blanked(each, keys | PULLED if key == "stats" else keys)
            for key, each in value.items()
        }
    return [blanked(each, keys) for each in value] if isinstance(value, list) else value


def differences(recorded, found, where=""):
    """A line for each recorded key or value that ``found`` lacks."""
    recorded, found = _structured(recorded), _structured(found)
    if isinstance(recorded, dict) and isinstance(found, dict):
        for key, value in recorded.items():
            if key in found:
                yield from differences(value, found[key], f"{where}.{key}")
            else:
                yield f"{where}.{key} is gone"
    elif isinstance(recorded, list) and isinstance(found, list):
        if len(recorded) != len(found):
            yield f"{where} had {len(recorded)} items, and has {len(found)}"
        else:
            for index, pair in enumerate(zip(recorded, found, strict=True)):
                yield from differences(*pair, f"{where}[{index}]")
    elif not _same(recorded, found):
        yield f"{where} was {recorded!r:.300}, and is {found!r:.300}"


def _structured(value):
    """Turn into objects the two other things that may gain keys."""
    # JSON in a Neo4j property.
    if isinstance(value, str) and value.startswith(("{", "[")):
        with suppress(ValueError):
            return json.loads(value)
    # An experiment's table, which is sorted by score and has a row for each metric and baseline.
    if isinstance(value, list) and value and all(isinstance(row, dict) and "predictor" in row for row in value):
        return {row["predictor"]: row for row in value}
    return value


def _same(recorded, found):
    if type(recorded) is float and type(found) in (int, float):
        return math.isclose(recorded, found, rel_tol=1e-9, abs_tol=1e-12)
    return type(recorded) is type(found) and recorded == found


def _blank(value):
    if isinstance(value, list):
        return list(map(_blank, value))
    return "" if isinstance(value, str) else 0 if type(value) in (int, float) else value
