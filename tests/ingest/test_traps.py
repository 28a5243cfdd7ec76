"""What other graph tools have misread, and the limits."""

import gzip
import io
import json
import re
import tracemalloc

import openpyxl
import pandas as pd
import pytest

import trustgraph
from tests.ingest.test_properties import trust_of
from tests.ingest.writers import tarred, workbook, zipped
from trustgraph import InputError, read

HEADER = "source,target,trust"


def test_one_name_in_two_unicode_forms_is_one_person(write):
    assert read(write("source,target\nZo\u00eb,a\nb,Zoe\u0308\n")).names == ("Zoë", "a", "b")


def test_ids_beyond_2_to_the_53_stay_exact_or_are_refused(write):
    ids = [2**53, 2**53 + 1]
    frame = pd.DataFrame({"source": ids, "target": ids[::-1]})
    for content in (frame.to_parquet(), frame.to_json(orient="records", lines=True), frame.to_csv()):
        assert read(write(content)).names == tuple(map(str, ids))
    rounded = frame.astype({"source": float})
    for content in (
        rounded.to_parquet(),
        workbook({"a": [["source", "target"], [1234567890123450000, 1]]}),
        "a,9.00720E+15\n",
    ):
        with pytest.raises(InputError, match="an id that has been rounded"):
            read(write(content))


def test_a_whole_float_and_its_integer_are_one_person_or_are_pointed_out(write):
    frame = pd.DataFrame({"source": [1, 2], "target": [2.0, 3.0]})
    for content in (
        frame.to_csv(),
        frame.to_parquet(),
        frame.to_json(orient="records"),
        workbook({"a": frame.to_numpy().tolist()}),
    ):
        assert read(write(content)).names == ("1", "2", "3")
    assert read(write("source,target\n1,2\n1.0,3\n")).provenance.notes == [
        'Names that look alike, but were kept apart: "1" and "1.0".'
    ]


def test_both_directions_are_kept_and_an_undirected_file_gets_both(write):
    rows = "a b 0.1\nb a 0.9\nb c 0.5\n"
    listed = {("a", "b"): 0.1, ("b", "a"): 0.9, ("b", "c"): 0.5}
    assert trust_of(read(write(rows))) == listed
    for network in (
        read(write(rows), undirected=True),
        read(write("% sym posweighted\n" + rows)),
        read(write("# Undirected graph: x\n" + rows)),
    ):
        assert (trust_of(network), network.provenance.skipped) == (listed | {("c", "b"): 0.5}, {})


@pytest.mark.parametrize(
    ("times", "winner", "note"),
    [
        (["3", "20", "100"], 0.3, "latest time won"),
        (["2024-03-01", "2023-12-31T10:00:00Z", ""], 0.1, "latest time won"),
        (["02/01/2024", "01/02/2024", "13/01/2024"], 0.2, "latest time won"),
        (["02/01/2024", "01/02/2024", "01/13/2024"], 0.1, "latest time won"),
        (["02.01.2024", "01.02.2024", "01.01.2024"], 0.2, "latest time won"),
        (["02/01/2024", "01/02/2024", "01/01/2024"], 0.3, "day or the month first"),
        (["2024-03-01", "soon", "2020-01-01"], 0.3, '"soon" is not understood'),
    ],
)
def test_the_latest_rating_of_a_repeated_pair_wins(write, times, winner, note):
    network = read(
        write(f"{HEADER},date\nb,c,0.5,never\n" + "".join(f"a,b,0.{n},{time}\n" for n, time in enumerate(times, 1)))
    )
    assert (trust_of(network)["a", "b"], network.provenance.skipped) == (winner, {"repeated_pair": 2})
    assert note in network.provenance.notes[0]


@pytest.mark.parametrize(
    ("content", "options", "trust", "sign"),
    [
        ("a b 0,5\nb c 1\n", {}, 0.5, 1),
        ("1 2\t0.5\n2 3\t1\n", {}, 0.5, 1),
        ("My links\n\na,b,0.5,2024-01-01,nice\nb,c,1,2024-01-02,good\n", {}, 0.5, 1),
        ("a,b,-1\nb,c,1\n", {}, 1 / 3, -1),
        ("a,b,Master\nb,c,Observer\n", {}, 0.9, 1),
        ("a,b,-5,1289241911.7\nb,c,3,1289241941.5\n", {"scale": "-10..10"}, 0.25, -1),
        ("a,b,8\nb,c,3\n", {"column": "count=3"}, 0.9, 1),
        ("% asym positive\n1 2 1 1000000000\n1 2  7 1000000001\n", {}, 0.9, 1),
        ("a,b,functional,0.5\nb,c,,1\n", {}, 0.5, 1),
        ("| From | To | Trust (%) |\n|---|---|---|\n| a | b | 50 |\n", {"scale": "0..100"}, 0.5, 1),
        ("source,target,weight,kind\na,b,70,friend\n", {"column": ["trust=-", "kind=-"]}, 2 / 3, 1),
        ('digraph { a -> b [color="violet"]; b -> c [color=gray] }', {}, 0.9, 1),
        ("digraph { a -> b [color=red]; b -> c [color=blue] }", {}, 2 / 3, 1),
        ("digraph { a -> b [value=0.8, color=blue] }", {}, 0.8, 1),
        ("digraph { a -> b [label=4] }", {"column": "rating=label", "scale": "1..5"}, 0.75, 1),
    ],
)
def test_a_value_means_what_the_file_or_the_user_says(write, content, options, trust, sign):
    link = read(write(content), **options).link(0, 1, "functional")
    assert (link.trust, link.sign) == (pytest.approx(trust), sign)


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("a,b,4\nb,c,5\n", {}, "state their scale"),
        (f"{HEADER}\na,b,4\nb,c,5\nc,d,1\n", {"skip_bad_rows": True}, "state their scale"),
        ("".join(f"a,{n},{max(n - 15, 1)}\n" for n in range(22)), {"skip_bad_rows": True}, "state their scale"),
        (f"{HEADER}\na,b,x\n", {"skip_bad_rows": True}, "Every row is bad"),
        ("a,b,0.5,0.2\nb,c,0.1,0.3\n", {}, "several columns of values"),
        ("Wer,Wen,Wert\na,b,0.5\n", {}, 'column=["source=Wer", "target=Wen"]'),
        ("Wer,An wen,Wert\na,b,0.5\n", {}, 'column=["source=Wer", "target=An wen"]'),
        ("Ann Lee Bo Ray\nCy Fox Di Orr\n", {}, "where a name ends"),
        ("1,ann,bob\n2,bob,cy\n", {}, "may not be the two names"),
        ("2024-01-01,ann,bob\n", {}, "may not be the two names"),
        ("# a\nb 0.5\nc 0.2\n", {}, "LGL format"),
        ("a b c d\nb c\nb d\n", {}, 'no column "source"'),
        ("source;target;count\na;b;1.000\n", {}, "could mark thousands"),
        ("% bip unweighted\n1 1\n1 2\n", {}, "is bipartite"),
        ('{"source": "a", "target": "b"}\n{"source": "a", "tar', {}, "line 2: "),
        ('{"source": {"id": 1}, "target": "b"}\n', {}, "not a single value"),
        (workbook({"May": [["from", "to"], [1, 2]], "June": [["from", "to"], [1, 3]]}), {}, "May, June"),
        (workbook({"May": [["from", "to"], [1, 2]]}), {"sheet": "Mai"}, "Did you mean May"),
        (
            workbook({"a": [["Title"], [], ["from", "to", "trust"], [1, 2, 0.5], [2, 3, "?"]]}),
            {},
            'line 5: trust is "?"',
        ),
        (f"{HEADER}\na,b,1\n", {"sheet": "May"}, "no workbook"),
        ("<!DOCTYPE html><html><body>Not found</body></html>", {}, "a saved web page"),
        ('<?xml version="1.0"?><rss/>', {}, "neither GraphML nor GEXF"),
        ('<?xml version="1.0"?><!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>', {}, "declares an entity"),
        (
            '<graphml><graph>\n<edge source="a" target="b"/>\n<edge source="a"/></graph></graphml>',
            {},
            "line 3: target is empty",
        ),
        ("source,target,source_role\na,b,0.1\na,c,0.2\n", {}, 'line 3: "a" has the role 0.2 here, and 0.1'),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value and "<" not in value else "",
)
def test_what_is_ambiguous_is_refused_with_its_cause(write, content, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write(content), **options)


YED = '<graphml xmlns:y="y"><graph><edge source="b" target="a"><y:Arrows source="standard"/></edge></graph></graphml>'


@pytest.mark.parametrize(
    ("content", "options", "links"),
    [
        ("2,1\n3,4\n1,2\n", {"column": ["source=1", "target=2"]}, "21 34 12"),
        ("Title\nfrom,to\na,b\n", {"column": ["source=2", "target=1"]}, "ba"),
        ("from,to,source\na,b,survey\n", {}, "ab"),
        ("Source,Target,Type\na,b,Undirected\nb,c,Directed\n", {}, "ab ba bc"),
        ("digraph { a -> b [dir=back]; b -> c [dir=both] }", {}, "ba bc cb"),
        (YED, {}, "ab"),
        ("a b {'weight': 0.5, 'x': 1}\nb c {'weight': 1}\n", {}, "ab bc"),
        ('"from" "to" "weight"\n"1" "a" "b" 0.5\n', {}, "ab"),
        (
            '<gexf><graph><edge source="a" target="b" weight=".5"/><edge source="b" target="a"/></graph></gexf>',
            {},
            "ab ba",
        ),
    ],
    ids=range(9),
)
def test_links_point_where_other_programs_mean(write, content, options, links):
    assert trust_of(read(write(content), **options)).keys() == set(map(tuple, links.split()))


def test_a_workbook_reads_as_it_looks(write):
    book, buffer = openpyxl.Workbook(), io.BytesIO()
    for row in (["from", "to", "rating"], [7, 7.0, 0.85]):
        book.active.append(row)
    book.active["A2"].number_format, book.active["C2"].number_format = "000", "0%"
    book.active["XFD900"] = "a stray remark"
    book.save(buffer)
    assert trust_of(read(write(buffer.getvalue()), scale="0..100")) == {("007", "7"): 0.85}


def test_numbered_nodes_are_named_by_their_labels(write):
    file = write(
        '<gexf><graph defaultedgetype="directed"><nodes><node id="0" label="Ann"/><node id="1" label="Bo"/>'
        '<node id="2" label="Cy"/></nodes><edges><edge source="0" target="1"/>'
        '<edge source="1" target="2" type="undirected"/></edges></graph></gexf>'
    )
    assert trust_of(read(file)).keys() == {("Ann", "Bo"), ("Bo", "Cy"), ("Cy", "Bo")}
    assert read(file, column="name=id").names == ("0", "1", "2")


def test_a_job_title_gives_a_role_where_none_is_given(write):
    people = write("name,job title,role\na,Senior Vice President,\nb,CEO,0.2\nc,Gardener,\n", "people.csv")
    network = read(write("a,b\nb,c\n"), participants=people)
    assert list(network.role) == [0.7, 0.2, 1.0]
    assert "give no role: Gardener" in network.provenance.notes[-1]


def test_a_recipe_of_ones_own(write):
    write(workbook({"Old": [["Wer", "Wen"], [1, 2]], "New": [["Wer", "Wen", "Wie"], ["a", "b", "Freund"]]}), "l.xlsx")
    write("a,0.3\n", "people.csv")
    text = 'credit = "Us"\nsheet = "New"\nundirected = true\nparticipants = "people.csv"\n[levels]\nFreund = 0.8\n'
    text += '[column]\nsource = "Wer"\ntarget = "Wen"\nlevel = "Wie"\n[[source]]\nfile = "l.xlsx"\n'
    network = read(write(text, "club.toml"))
    assert (network.name, network.provenance.credit, network.role[0]) == ("club", "Us", 0.3)
    assert trust_of(network) == {("a", "b"): 0.8, ("b", "a"): 0.8}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("scale = [1, 5", "not valid TOML"),
        ("skale = [1, 5]", 'unknown key "skale"'),
        ('columns = "source"', "columns must be a list"),
        ('credit = "Us"', "names no file"),
        ('[[source]]\nfile = "gone.csv"', "gone.csv, which is not in"),
        ('[[source]]\nfile = "links.csv"\nscale = [1, 5]', "Write it above"),
        ('columns = ["source", "whom"]\n[[source]]\nfile = "links.csv"', '"whom"'),
        ('[[source]]\nfile = "../x"\nurl = "http://127.0.0.1:9/x"', "a name with no folder"),
    ],
)
def test_a_bad_recipe_is_refused(write, text, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write(text, "mine.toml"))


def test_a_preview_says_how_the_file_was_understood(write):
    found = trustgraph.preview(write(gzip.compress("May\nTo;From;Score;x\na;b;0,5;\n".encode("utf-16")))).to_dict()
    assert found["reading"] == {
        "packing": "gzip",
        "format": "text, separated by semicolons",
        "encoding": "utf-16",
        "header": "line 2",
        "columns": "target: To; source: From; trust: Score",
        "direction": "as listed",
    }
    assert [json.dumps(link)[:31] for link in found["sample"]] == ['{"source": "b", "target": "a", '] * 2


def _bomb(unit):
    return gzip.compress(unit * ((8 << 20) // len(unit))) * 1000


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: _bomb(b"a,b\n"), "unpacks to over 300 times"),
        (lambda: gzip.compress(_bomb(b"\0")), "unpacks to over 300 times"),
        (lambda: zipped({"[Content_Types].xml": "", "sheet": bytes(200 << 20)}), "unpacks to over 300 times"),
        (lambda: b"source,target\n" + b"a" * (100 << 20), "line 2: the line is over 1 MiB"),
        (lambda: zipped({"a": zipped({"a": zipped({"a": zipped({"a": "a,b"})})})}), "too many times over"),
    ],
    ids=["gzip", "gzip twice", "workbook", "long line", "nested"],
)
def test_input_past_a_limit_is_refused_in_little_memory(write, make, message):
    file = write(make())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=message):
            read(file)
        assert tracemalloc.get_traced_memory()[1] < 80 << 20
    finally:
        tracemalloc.stop()


def test_a_file_over_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "big.csv").open("wb") as file:
        file.truncate(3 << 30)
    with pytest.raises(InputError, match="more than 2 GiB"):
        read(tmp_path / "big.csv")


def test_nothing_in_an_archive_is_written_anywhere(write, tmp_path, monkeypatch):
    (tmp_path / "in" / "here").mkdir(parents=True)
    monkeypatch.chdir(tmp_path / "in" / "here")
    for pack in (zipped, tarred):
        for name in ("../../escaped.csv", str(tmp_path / "escaped.csv")):
            assert read(write(pack({name: "a,b\n"}))).link_count == 1
    assert [file.name for file in tmp_path.rglob("*") if file.is_file()] == ["links.csv"]


def test_a_default_role_in_dot_holds_for_the_nodes_that_follow_it(write):
    network = trustgraph.read(write("digraph { a [role=0.1]; node [role=0.9]; a -> b; c [role=0.2]; b -> c }"))
    assert network.role.tolist() == [0.1, 0.9, 0.2]


def test_levels_that_are_numbers_are_not_taken_for_advogatos_in_silence(write):
    network = trustgraph.read(write("source,target,level\na,b,0.6\nb,c,1\n"))
    assert "0.6 as trust 0.4, 1 as trust 0.9" in " ".join(network.provenance.notes)
