from dataclasses import replace

import pytest

import trustgraph
from trustgraph.render.answers import sentence
from trustgraph.render.output import share


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        ("s,t,0.9,1", {}, "s has good reason to trust t, from their own experience."),
        ("s,a,0.1,1\na,t,0.6,1", {}, "s has only faint reason to trust t, through a."),
        ('s,"Lee, A",1,1\n"Lee, A",b,1,1\nb,t,1,1', {}, "s has good reason to trust t, through Lee, A; and b."),
        ("s,a,0.9,1\na,t,0.1,1", {}, "s has little reason to trust t, through a."),
        ("s,a,0.9,1\na,t,0.1,-1", {}, "s has reason to distrust t, through a (a distrusts t)."),
        ("s,a,0.9,1\na,t,0.9,-1", {}, "s has reason to distrust t, through a (a distrusts t)."),
        (
            "s,a,0,-1\na,t,0,-1",
            {"algo": "otips-mifus"},
            "s has good reason to trust t, through a (s distrusts a and a distrusts t: an enemy's enemy counts as a "
            "friend). But the only rating of t is negative.",
        ),
        (
            "s,a,0.1,1\na,t,0.9,1",
            {"algo": "otips-mifus"},
            "s has little reason to trust t, through a (s has little trust in a: such advice is taken to mean its "
            "opposite).",
        ),
        (
            "s,a,1,1\na,t,1,1\ns,b,1,1\nb,t,0,-1\ns,c,1,1\nc,t,0,-1",
            {"disjoint": True},
            "s has reason to distrust t, from 3 paths that share no intermediary: 1 for and 2 against.",
        ),
        ("s,a,0.9,1\na,t,0.5,1", {}, "s has no more reason to trust than to doubt t, through a."),
        (
            "s,a,1,1\na,t,1,1\ns,t,0,-1",
            {"indirect": True},
            "s's own rating of t is negative. Against that, s has good reason to trust t, through a.",
        ),
        (
            "s,a,1,1\na,t,1,1\nb,t,0,-1\nc,t,0,-1",
            {},
            "s has good reason to trust t, through a. But 2 of the 3 ratings of t are negative.",
        ),
    ],
)
def test_the_first_sentence_gives_the_verdict_and_what_speaks_against_it(write, rows, options, expected):
    network = trustgraph.read(write(f"source,target,trust,sign\n{rows}\n"))
    assert sentence(trustgraph.solve(network, "s", "t", **options)) == expected


def test_a_search_that_was_cut_short_or_gave_up_claims_no_proof():
    answer = trustgraph.solve(trustgraph.read("example"), "A", "M")
    assert sentence(replace(answer, status="timeout")).endswith("a better path may exist.")
    assert sentence(replace(answer, status="timeout", paths=[])).startswith("Time ran out after 30 s with no path")
    assert "one may exist" in sentence(replace(answer, status="not_found", paths=[]))


def test_rounding_never_makes_a_value_look_like_0_or_1():
    assert [share(value) for value in (0, 0.00004, 0.5, 0.9999, 1)] == ["0.000", "4.0e-05", "0.500", ">0.999", "1.000"]
