"""The comparisons with a record allow additions, and notice each kind of break."""

import pytest

from tests.releases.answers import blanked, differences
from tests.releases.surface import breaks, describe_call

ANSWER = {"paths": [{"trust": 0.5, "hops": 2}], "optimal": True, "request": '{"top": 1}', "solve_ms": 1.5}


@pytest.mark.parametrize(
    ("change", "is_break"),
    [
        ({"new": 1, "solve_ms": 7.0, "request": '{"new": 1, "top": 1}'}, False),
        ({"paths": [{"trust": 0.5 + 1e-15, "hops": 2, "new": 1}]}, False),
        ({"paths": [{"trust": 0.5001, "hops": 2}]}, True),
        ({"paths": [{"trust": 0.5, "length": 2}]}, True),
        ({"paths": [{"trust": 0.5, "hops": 2.0}]}, True),
        ({"paths": []}, True),
        ({"optimal": 1}, True),
        ({"request": '{"top": 2}'}, True),
        ({"solve_ms": "1.5"}, True),
    ],
)
def test_an_answer_may_only_gain_keys(change, is_break):
    assert any(differences(blanked(ANSWER, {"solve_ms"}), blanked(ANSWER | change, {"solve_ms"}))) == is_break


@pytest.mark.parametrize(
    ("function", "is_break"),
    [
        (lambda source, top=1, new=None, *, save=True, seed=0: None, False),
        (lambda source, new=None, top=1, *, save=True: None, True),
        (lambda start, top=1, *, save=True: None, True),
        (lambda source, top=1, *, save=False: None, True),
        (lambda source, top=1, *, save=True, new: None, True),
        (lambda source, *, top=1, save=True: None, True),
        (lambda source, top=1: None, True),
    ],
)
def test_a_function_may_only_gain_optional_parameters(function, is_break):
    recorded = describe_call(lambda source, top=1, *, save=True, **options: None)
    assert any(breaks({"f": recorded}, {"f": describe_call(function)})) == is_break
