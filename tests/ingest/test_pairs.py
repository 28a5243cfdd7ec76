import pandas as pd
import pytest

from trustgraph import InputError
from trustgraph.ingest.pairs import read_pairs


def pairs(source, **options):
    return [pair[1:3] if pair.error is None else pair.line for pair in read_pairs(source, **options).rows]


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("source,target\n01,Zoë\nB,C\n", {}),
        ("01,Zoë\r\n\r\nB,C", {}),
        ("# pairs\n01 Zoë\nB C\n", {}),
        ('Orders in May\n\nid;To;From;remark\n7;Zoë;01;"two\nlines"\n;;;\n8;C;B;\n'.encode("utf-16"), {}),
        (
            "Buyer\tSeller\n01\tZoë\nB\tC\n".encode("cp1252"),
            {"column": ["source=buyer", "target=Seller"], "encoding": "cp1252"},
        ),
        ("7,Zoë,01\n8,C,B\n", {"column": {"source": 3, "target": 2}}),
    ],
)
def test_ordinary_files_read_alike(write, content, options):
    assert pairs(write(content), **options) == [("01", "Zoë"), ("B", "C")]


def test_a_bad_row_costs_no_other(write):
    file = write('source,target\n"A,B\nC,D\nE,F"\nG,H,I\n"J, K",L\nM\n')
    assert pairs(file) == [2, ("C", "D"), ("E", 'F"'), 5, ("J, K", "L"), ("M", "")]


def test_rows_above_a_header_are_reported_and_a_tag_is_no_comment(write):
    assert pairs(write("A,M\nB,M\nsource,target\nC,M\n")) == [1, 2, ("C", "M")]
    assert pairs(write("# tags, in pairs\n#python,#rust\nbob,#rust\n")) == [("#python", "#rust"), ("bob", "#rust")]


def test_frames_and_iterables():
    assert pairs(pd.DataFrame({"to": [2, None], "from": [1, 3]})) == [("1", "2"), ("3", "")]
    assert pairs(iter([("a", 1), "ab", ("a", "b", "c"), None])) == [("a", "1"), 2, 3, 4]
    assert pairs([{"target": "b", "source": "a"}]) == [("a", "b")]


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        ("", {}, "is empty"),
        ("A\nB\n", {}, "needs the columns"),
        ("a,b\n", {"column": ["source=Buyer"]}, 'no column "Buyer"'),
    ],
)
def test_a_file_with_no_pairs_is_refused_before_any_work(write, content, options, words):
    with pytest.raises(InputError, match=words):
        read_pairs(write(content), **options)
