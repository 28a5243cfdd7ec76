import pytest

from trustgraph.model.opinion import OPERATORS, Opinion, from_evidence, fuse


@pytest.mark.parametrize(
    ("operator", "expected"),
    [
        ("uncertainty", (0.045, 0.36, 0.595)),
        ("opposite", (0.405, 0.405, 0.19)),
        ("concatenation", (0.089, 0.713, 0.198)),
    ],
)
def test_operators_reproduce_the_example_of_ma_lu_and_gan(operator, expected):
    adviser, advice = Opinion(*from_evidence(9, 9)), Opinion(*from_evidence(2, 16))
    assert OPERATORS[operator](adviser, advice) == pytest.approx(expected, abs=5e-4)


def test_concatenation_copes_with_advice_that_has_no_uncertainty():
    certain = Opinion(0.75, 0.25, 0)
    assert OPERATORS["concatenation"](Opinion(0.5, 0, 0.5), certain) == certain
    assert OPERATORS["concatenation"](Opinion(0, 1, 0), certain) == (0, 0, 1)


@pytest.mark.parametrize(
    ("opinion", "sign"),
    [((0.3, 0.2, 0.5), 1), ((0.2, 0.3, 0.5), -1), ((0.1 + 0.2, 0.3, 0.4), 0), ((0, 0, 1), 0), ((1e-20, 0, 1), 1)],
)
def test_the_sign_is_the_side_that_the_evidence_leans_to(opinion, sign):
    assert Opinion(*opinion).sign == sign


def test_fusing_adds_evidence_and_certainty_outweighs_it():
    some, more, none = (Opinion(*from_evidence(*counts)) for counts in ((3.0, 1.0), (5.0, 7.0), (0.0, 0.0)))
    assert fuse([some, more, none]) == pytest.approx((8 / 18, 8 / 18, 2 / 18))
    assert fuse([some, Opinion(1, 0, 0), Opinion(0.5, 0.5, 0)]) == pytest.approx((0.75, 0.25, 0))
