"""Whatever a release offered can still be called in the same way. The routes need a server, and are tested with it."""

import json

import pytest

from tests.releases import surface


@pytest.mark.parametrize(("part", "describe"), [("python", surface.of_python), ("commands", surface.of_commands)])
def test_the_surface_has_only_grown(record, part, describe):
    recorded = json.loads((record / "surface.json").read_bytes())[part]
    if breaks := list(surface.breaks(recorded, describe())):
        pytest.fail("\n".join(breaks), pytrace=False)
