from dataclasses import replace

import pytest

import trustgraph
from trustgraph.render import inferences
from trustgraph.render.answers import sentence
from trustgraph.render.output import share


@pytest.mark.parametrize(
    ("rows", "options", "expected"),
    [
        (
            "s,t,0.9,1",
            {},
            "In the best case, s goes by their own experience: s gave t a rating of 0.90 (on 0..1). "
            "That is the only rating of t.",
        ),
        (
            "s,a,0.1,1\na,t,0.6,1\nb,t,0.6,1",
            {},
            "In the best case, s reaches t through a. a gave t a rating of 0.60 (on 0..1). That is one of 2 ratings of "
            "t, and none is negative.",
        ),
        (
            's,"Lee, A",1,1\n"Lee, A",b,1,1\nb,t,0,-1',
            {},
            "In the best case, s reaches t through Lee, A; and b. b gave t a negative rating of 0.00 (on 0..1).",
        ),
        (
            "s,a,0.9,1\na,t,0.9,-1",
            {},
            "In the best case, s reaches t through a. a gave t a negative rating of 0.90 (on 0..1).",
        ),
        (
            "s,a,0,-1\na,t,0,-1",
            {"algo": "otips-mifus"},
            "In the best case that otips-mifus finds, s reaches t through a. a gave t a negative rating of 0.00 "
            "(on 0..1). On the way, s distrusts a: an enemy's enemy counts as a friend.",
        ),
        (
            "s,a,0.1,1\na,t,0.9,1",
            {"algo": "otips-mifus"},
            "In the best case that otips-mifus finds, s reaches t through a. a gave t a rating of 0.90 (on 0..1). On "
            "the way, s has little trust in a: such advice is taken to mean its opposite. "
            "That is the only rating of t.",
        ),
        (
            "s,a,1,1\na,t,1,1\ns,b,1,1\nb,t,0,-1\ns,c,1,1\nc,t,0,-1",
            {"disjoint": True},
            "In the best case, s reaches t through a. a gave t a rating of 1.00 (on 0..1). 3 paths were found that "
            "share no intermediary, and 2 of them end in a negative rating.",
        ),
    ],
)
def test_the_first_sentence_says_what_the_path_shows(write, rows, options, expected):
    network = trustgraph.read(write(f"source,target,trust,sign\n{rows}\n"))
    assert sentence(trustgraph.solve(network, "s", "t", **options)) == expected


def test_a_score_is_put_by_the_amount_of_its_evidence(write):
    rows = "".join(f"s,w{each},1\nw{each},many,2\n" for each in range(40))
    network = trustgraph.read(write(f"source,target,rating\n{rows}w0,one,8\n"), scale="-10..10")
    assert [inferences.sentence(trustgraph.infer(network, "s", target)) for target in ("many", "one")] == [
        "many has 40 ratings, and none is negative. All of them count for s. certprop gives 0.600, a weighted mean "
        "rating of +2 (on -10..10).",
        "one has only one rating. certprop gives 0.900, a weighted mean rating of +8 (on -10..10). One rating says "
        "little.",
    ]


def test_the_lowest_stars_are_not_praised_for_being_positive(write):
    network = trustgraph.read(write("source,target,rating\ns,a,5\na,t,1\nb,t,1\n"), scale="1..5")
    said = sentence(trustgraph.solve(network, "s", "t")) + inferences.sentence(trustgraph.infer(network, "s", "t"))
    assert ("a rating of 1 (on 1..5)" in said, "negative" in said, "positive" in said) == (True, False, False)


def test_a_search_that_was_cut_short_or_gave_up_claims_no_proof():
    answer = trustgraph.solve(trustgraph.read("example"), "A", "M")
    assert sentence(replace(answer, status="timeout")).endswith("a better path may exist.")
    assert sentence(replace(answer, status="timeout", paths=[])).startswith("Time ran out after 30 s with no path")
    assert "one may exist" in sentence(replace(answer, status="not_found", paths=[]))


def test_rounding_never_makes_a_value_look_like_0_or_1():
    assert [share(value) for value in (0, 0.00004, 0.5, 0.9999, 1)] == ["0.000", "4.0e-05", "0.500", ">0.999", "1.000"]
