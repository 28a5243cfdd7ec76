import pickle

import pytest

import trustgraph
from trustgraph.model.scale import Scale


@pytest.mark.parametrize(
    ("columns", "cells", "scale", "value", "text"),
    [
        ("rating", "-10", "-10..10", -10, "-10"),
        ("rating", "3", "-10..10", 3, "+3"),
        ("rating", "0", "-10..10", 0, "0"),
        ("rating", "4", "1..5", 4, "4"),
        ("rating", "3.5", "0.5..5", 3.5, "3.5"),
        ("positive,negative", "17,1", None, 0.9, "17 good, 1 bad"),
        ("sign", "-1", None, 1 / 3, "negative"),
        ("sign", "1", None, 2 / 3, "positive"),
        ("trust", "0.85", None, 0.85, "0.85"),
        ("level", "Master", None, 0.9, "0.90"),
    ],
)
def test_a_rating_comes_back_as_its_file_gave_it(write, columns, cells, scale, value, text):
    network = trustgraph.read(write(f"source,target,{columns}\na,b,{cells}\n"), scale=scale)
    found, link = pickle.loads(pickle.dumps(Scale.of(network.provenance))), network.link(0, 1, "functional")
    assert (found.name, found.value(link), found.text(link)) == (scale, pytest.approx(value), text)


def test_only_advogato_has_its_levels_named(write):
    network = trustgraph.read(write("source,target,level\na,b,Master\n", "advogato-2011.csv"))
    assert Scale.of(network.provenance).text(network.link(0, 1, "functional")) == "Master"


def test_a_scale_with_no_ratings_below_zero_is_not_signed(write):
    file = write("source,target,rating\na,b,1\n")
    assert [Scale.of(trustgraph.read(file, scale=each).provenance).signed for each in ("1..5", "-5..5")] == [
        False,
        True,
    ]
