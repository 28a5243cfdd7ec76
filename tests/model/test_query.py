import math
import re
from dataclasses import replace

import pytest

from trustgraph import InputError, Query, UnknownNameError
from trustgraph.model.names import match_name


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"min_trust": 1.5}, "min_trust is 1.5, outside 0..1"),
        ({"min_role": -0.1}, "min_role is -0.1, outside 0..1"),
        ({"min_intimacy": math.nan}, "min_intimacy is nan"),
        ({"min_trust": "high"}, "not a number"),
        ({"max_hops": 0}, "max_hops is 0, outside 1..20"),
        ({"max_hops": 21}, "max_hops is 21, outside 1..20"),
        ({"max_hops": 2.5}, "not a whole number"),
        ({"weights": "1,2"}, "give three numbers"),
        ({"weights": 1}, "give three numbers"),
        ({"weights": (0, 0, 0)}, "one more than 0"),
        ({"weights": (1, -1, 1)}, "at least 0"),
        ({"weights": "1,nan,1"}, "must be a number"),
        ({"attenuation": -1}, "attenuation is -1"),
        ({"timeout": 0}, "more than 0"),
        ({"operator": "plus"}, "choose one of uncertainty, opposite, concatenation"),
        ({"top": 0}, "top is 0, outside 1..1000"),
        ({"top": 1001}, "top is 1001, outside 1..1000"),
        ({"seed": -1}, "seed is -1"),
        ({"simulations": 10**9}, "outside 1..100000"),
        ({"avoid": ["B", "M"]}, 'Cannot avoid "M"'),
        ({"indirect": "no"}, "neither True nor False"),
        ({"min_thrust": 1}, "no option min_thrust"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        Query.of("A", "M", **options)


def test_source_and_target_must_differ():
    with pytest.raises(InputError, match='both "A"'):
        Query("A", "A")


def test_weights_are_scaled_to_sum_to_one_once():
    assert Query("A", "M", weights="2,1,1").weights == (0.5, 0.25, 0.25)
    query = Query("A", "M", weights=(0.1, 0.7, 1.3))
    assert replace(query, max_hops=2).weights == query.weights


def test_another_letter_case_is_accepted_only_if_unambiguous():
    assert match_name("RAPH", ["raph", "ralf"]) == "raph"
    assert match_name("Raph", ["raph", "Raph"]) == "Raph"
    with pytest.raises(UnknownNameError, match=r"Did you mean raph, Raph\?"):
        match_name("RAPH", ["raph", "Raph"])


def test_an_unknown_name_gets_the_nearest_ones():
    with pytest.raises(UnknownNameError, match=r'No participant "raf" in advogato. Did you mean ralf\?'):
        match_name("raf", ["miguel", "ralf"], where="advogato")
