"""Small files of the kinds that are easily misread. Each gives its right network, or a message that names the cause."""

import json
import re
from pathlib import Path

import pytest

from tests.ingest.writers import workbook
from trustgraph import InputError, read

FILES = Path(__file__).parent / "misread"


def links_of(network):
    """Such as "ann>bob 0.9, bob!cy", in which ! is distrust. A link that has only a sign shows no number."""
    shown = []
    for link in network.to_pandas().query("kind == 'functional'").itertuples():
        value = "" if round(link.trust, 3) == (0.667 if link.sign > 0 else 0.333) else f" {round(link.trust, 3):g}"
        shown.append(f"{link.source}{'>' if link.sign > 0 else '!'}{link.target}{value}")
    return ", ".join(shown)


def mail(text):
    return re.sub(r"[a-z]+", r"\g<0>@example.org", text)


@pytest.mark.parametrize(
    ("file", "links"),
    [
        ("zero-count.csv", "ann>bob 0.8"),
        ("outlook.csv", mail("ann>bob, ann>cy, bob>ann, bob>dee")),
        ("networkx-tab.edgelist", "ann>bob 0.9, ann>cy 0.4, bob>cy 0.7, cy>dee 0.6"),
        ("dynamic-weight.gexf", "ann>bob 0.1, bob>cy 0.8"),
        ("dated-edges.gexf", "ann>bob 0.1, bob>cy 0.8"),
        ("weight-twice.gexf", "ann>bob 0.5, bob>cy 1"),
        ("yed-labels.graphml", "Ann>Bob, Bob>Cy"),
        ("matlab-ids.txt", "1>2, 2>3, 3>10"),
        ("browser-triple-quotes.csv", "ann>bob 0.9, bob>cy 0.5"),
        ("semicolon-recipients.mbox", mail("ann>bob, ann>cy")),
        ("neo4j-header.csv", "ann>bob, bob>cy, cy>dee"),
        ("browser-header.csv", "ann>bob, bob>cy, cy>dee"),
        ("bare-matrix.csv", "1>2, 1>3, 2>1, 3>2"),
        ("namespace-space.graphml", "ann>bob"),
        ("sociomatrix.csv", "Ann>Bob, Ann>Dee, Bob>Ann, Cy>Bob, Dee>Cy"),
        ("survey-wide.csv", "Ann>Bob, Ann>Cy, Ann>Dee, Bob>Ann, Bob>Cy, Cy>Dee, Dee>Ann, Dee>Bob, Dee>Cy"),
        ("one-percent.mtx", "1>2, 2>1, 2>3, 3>2, 3>4, 4>3"),
        ("snap-weighted.txt", "1>2 0.5, 2>3 0.7"),
        ("green-red.dot", "ann>bob, ann>dee, bob>cy"),
        ("links-first.json", "ann>bob 1, ann>cy 1, bob>cy 1, cy>dee 1"),
        ("pajek-comment.net", "Ann>Bob, Bob>Cy"),
        ("gephi-french.csv", "ann>bob, bob>ann, bob>cy"),
    ],
)
def test_a_sample_file_gives_its_network(file, links):
    assert links_of(read(FILES / file)) == links


def test_a_count_of_0_is_skipped_and_its_ends_stay():
    network = read(FILES / "zero-count.csv")
    assert (network.names, network.provenance.skipped) == (("ann", "bob", "cy"), {"zero_count": 5})


def test_outlooks_columns_and_yeds_labels_can_be_chosen():
    outlook = read(FILES / "outlook.csv", column=["source=From: (Address)", "target=To: (Address)"])
    assert links_of(outlook) == mail("ann>bob, ann>cy, bob>dee")
    assert (
        links_of(read(FILES / "yed-labels.graphml", column=["name=label", "trust=label"])) == "Ann>Bob 0.9, Bob>Cy 0.2"
    )


D3 = {"nodes": [{"name": "ann"}, {"name": "bob"}], "links": [{"source": 1, "target": 0, "value": 0.5}]}
APOC = '"_id","_labels","name","_start","_end","_type","trust"\n'
APOC += '"0",":P","ann",,,,\n"1",":P","bob",,,,\n,,,"0","1","T","0.5"\n'


@pytest.mark.parametrize(
    ("content", "options", "links"),
    [
        ("V1,V2,V3\nann,bob,0.5\nbob,cy,0.25\n", {}, "ann>bob 0.5, bob>cy 0.25"),
        ("user1,user2\nann,bob\n", {}, "ann>bob"),
        ("user1,user2\nuser2,user3\n", {}, "user1>user2, user2>user3"),
        ("a.id,b.id,r.weight\n1,2,0.5\n", {}, "1>2 0.5"),
        (":END_ID(P),:START_ID(P),weight:float\nann,bob,0.5\n", {}, "bob>ann 0.5"),
        ('a.name,b.name,r.kind\n"""ann""","""bob""","""functional"""\n', {}, "ann>bob"),
        (APOC, {}, "ann>bob 0.5"),
        ("ann,bob,trust\nbob,cy,distrust\n", {"input_format": "edges"}, "ann>bob, bob!cy"),
        ("ann,bob,+1\nbob,cy,-1\n", {}, "ann>bob, bob!cy"),
        ("ann|bob|{'weight': 0.5, 'remark': 'a|b'}\n", {}, "ann>bob 0.5"),
        ('from,to\na@x.org,"b@x.org, c@x.org"\n', {}, "a@x.org>b@x.org, a@x.org>c@x.org"),
        ("from,to,trust\nann;bob,cy;dee,0.5\n", {"split": ";"}, "ann>cy 0.5, ann>dee 0.5, bob>cy 0.5, bob>dee 0.5"),
        ("ann: bob, cy\nbob: cy\n", {}, "ann>bob, ann>cy, bob>cy"),
        ("1,4,2\n2,1,3,4\n3,2\n4,1\n", {}, "1>2, 1>4, 2>1, 2>3, 2>4, 3>2, 4>1"),
        ('"","V1","V2"\n"1","ann","bob"\n"2","bob","cy"\n', {}, "ann>bob, bob>cy"),
        ('"V1" "V2" "V3"\n"1" "ann" "bob" 0.5\n', {}, "ann>bob 0.5"),
        ("0,1,2\nann,bob,0.5\n", {}, "ann>bob 0.5"),
        (",0,1\n0,ann,bob\n1,bob,cy\n", {}, "ann>bob, bob>cy"),
        ("Ego,Alter\nann,bob\n", {}, "ann>bob"),
        ("Al,Bo\nc,d\nd,e\ne,c\n", {}, "Al>Bo, c>d, d>e, e>c"),
        (",Ann,Bob,Total\nAnn,,0.8,0.8\nBob,0.2,,0.2\nTotal,0.2,0.8,\n", {}, "Ann>Bob 0.8, Bob>Ann 0.2"),
        ("Name,Gender,Ann,Bob,Remark\nAnn,1,0,1,ok\nBob,2,0,0,late\n", {}, "Ann>Bob"),
        ('"","Ann.Lee","X2"\n"Ann Lee",0,1\n"2",1,0\n', {}, "2>Ann Lee, Ann Lee>2"),
        ("Name,V1,V2\nAnn,0,1\nBob,0,0\n", {"input_format": "matrix"}, "Ann>Bob"),
        ("Ann,Bob,Cy\n0,1,0\n1,0,1\n0,0,0\n", {}, "Ann>Bob, Bob>Ann, Bob>Cy"),
        ("Time,You,Trust [Ann],Trust [Bob]\n9:00,Ann,,0.5\n9:05,Bob,1,\n", {}, "Ann>Bob 0.5, Bob>Ann 1"),
        ("Sum,Column Labels,,\nRow Labels,Ann,Bob,Grand Total\nAnn,,1,1\nBob,1,,1\n", {}, "Ann>Bob, Bob>Ann"),
        (",Ann,Bob\nAnn,-,+\nBob,-,-\n", {}, "Ann>Bob, Bob!Ann"),
        (
            "Name,Trust 1,Trust 2,Distrust\nAnn,Bob,,Cy\nBob,Ann,Cy,\nCy,,,\n",
            {},
            "Ann>Bob 0.75, Ann!Cy 0.25, Bob>Ann 0.75, Bob>Cy 0.75",
        ),
        ("Name,Like least 1,Like least 2\nAnn,Bob,\nBob,,\n", {}, "Ann!Bob"),
        ("Name,Friend 1,Trust 1,Friend 2,Trust 2\nAnn,Bob,0.9,Cy,0.1\nBob,,,,\n", {}, "Ann>Bob 0.9, Ann>Cy 0.1"),
        ("*Vertices 3 1\n*Matrix\n0 1\n", {}, "1>3"),
        (
            "graph [ directed 1 node [ id 0 age NaN ] node [ id 1 ] edge [ source 0 target 1 weight 5e-01 ] ]",
            {},
            "0>1 0.5",
        ),
        ('{"edges": [{"source": "a", "target": "b", "data": {"weight": 0.1, "sign": -1}}]}', {}, "a!b 0.1"),
        ('"","V1","V2","V3"\n"1",0,1,0\n"2",1,0,1\n"3",0,0,0\n', {}, "1>2, 2>1, 2>3"),
        ('"","X1","X2"\n"1",1,2\n"2",2,3\n"3",3,1\n', {}, "1>2, 2>3, 3>1"),
        ("ann bob cy\nbob cy\ncy\n", {}, "ann>bob, ann>cy, bob>cy"),
        ('"Ann" "Bob"\n"Ann" NA 0.5\n"Bob" 0.25 NA\n', {}, "Ann>Bob 0.5, Bob>Ann 0.25"),
        ("Who trusts whom\n\nrater,Bob,Ann,Cy\nAnn,x,,\nBob,,,X\nCy,,x,\n", {}, "Ann>Bob, Bob>Cy, Cy>Ann"),
        (",Ann,Bob,Cy\nAnn,0,1,-1\nBob,0,0,0\nCy,1,0,0\n", {}, "Ann>Bob, Ann!Cy, Cy>Ann"),
        (";Ann;Bob;Cy\nAnn;-;4;0\nBob;;-;\nCy;2;;-\n", {"scale": "0..4"}, "Ann>Bob 1, Ann>Cy 0, Cy>Ann 0.5"),
        (workbook({"a": [[None, "Ann", "Bob"], ["Ann", None, 0.5], ["Bob", 0.25]]}), {}, "Ann>Bob 0.5, Bob>Ann 0.25"),
        ('"id","friend1","friend2"\n1,2,3.0\n2,1,NA\n3,NA,NA\n', {}, "1>2, 1>3, 2>1"),
        (
            "Time,Name,Like 1,Like 2,Dislike 1,Dislike 2\n9:00,Ann,Bob,,Cy,\n9:01,Bob,,,Ann,\n",
            {},
            "Ann>Bob, Ann!Cy, Bob!Ann",
        ),
        ('*Vertices 3\n1 "A B"\n*Edges\n1 2 0.5\n*Arcslist\n3 1 2\n', {}, "2>A B 0.5, 3>2 1, 3>A B 1, A B>2 0.5"),
        ("*vertices 2\n*matrix\n0 1\n0 0\n", {}, "1>2"),
        (
            'Creator "me"\ngraph [ directed 1 node [ id 1 label "Zoë" ] node [ id 2 label "Bo" ] '
            "edge [ source 1 target 2 ] ]",
            {},
            "Zoë>Bo",
        ),
        (json.dumps(D3), {}, "bob>ann 0.5"),
        ("digraph { 0.0 [label=Ann]; 1.0 [label=Bo]; 0.0 -> 1.0 }", {}, "Ann>Bo"),
        ("1.000000000000000000e+00 0.000000000000000000e+00 5.000000000000000000e-01\n", {}, "1>0 0.5"),
    ],
    ids=range(50),
)
def test_other_files_of_those_kinds_give_their_networks(write, content, options, links):
    assert links_of(read(write(content), **options)) == links


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (FILES / "guess.gdf", "GDF format"),
        (FILES / "igraph.lgl", "LGL format"),
        (FILES / "lfs-pointer.csv", "Git LFS pointer"),
        (FILES / "ucinet.dl", "UCINET's DL format"),
        (FILES / "tuple-names.txt", "hold the separator"),
        (FILES / "crash-ragged.ncol", "line 2: 3 values where 2 belong"),
        (FILES / "pipermail.txt", "usable sender or recipient"),
        ("1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph Format"),
        ("ann pp bob\nbob pp cy dee\n", "SIF format"),
        ("0,1,1\n1,1,0\n", "a matrix that is not square"),
        ("3 2\n2\n1 3\n2\n", "METIS format"),
        ("\n\n<!-- saved from url -->\n<html><body>a,b</body></html>", "saved web page"),
        ('a,b\n"(:Person {name: ""ann""})","(:Person {name: ""bob""})"\n', "whole nodes"),
        ("Geber,Nehmer\n1,2\n2,3\n3,1\n", 'no column "source"'),
        ("giver,taker\n" + "".join(f"{a},{b}\n" for a in "abcd" for b in "abcd"), 'no column "source"'),
        ("1.2345678e+008 1.0000000e+000\n", "has been rounded"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 1\n1 3 0.5\n", "2 by 3"),
        ("%%MatrixMarket matrix coordinate real general\n9 9 999999999999\n1 3 0.5\n", "cut short"),
        ("*Vertices 2\n*Arcs\n1 3\n", 'line 3: "3" is not the number of a vertex'),
        ("*Vertices 2\n*Arcs\n1 2" + " " * (2 << 20), "over 1 MiB"),
        ("graph [" + " a [" * 300, "nested more than 200 deep"),
        ('{"nodes": ' + "[" * 100_000, "nested too deeply"),
        (workbook({"a": [[None, *range(1001)], [0, 0, 1], [1, 1, 0]]}), "limit of 1,000 columns"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 and "\n" not in value else "",
)
def test_the_rest_is_refused_by_name(write, content, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(content if isinstance(content, Path) else write(content))


def test_a_row_that_would_split_into_too_many_links_is_refused(write):
    names = ";".join(map(str, range(400)))
    with pytest.raises(InputError, match="line 2: over 100,000 links in one row"):
        read(write(f"from,to\n{names},{names}\n"), split=";")


def test_a_column_of_a_matrix_that_has_no_row_is_pointed_out(write):
    notes = read(write(",Ann,Bob,Age\nAnn,0,1,1\nBob,1,0,1\n")).provenance.notes
    assert notes[-1] == "Warning: read as participants, but with no row: Age."


def test_a_mark_for_a_missing_value_is_pointed_out():
    assert 'Warning: "NA" was read as a participant' in read(FILES / "missing-target.csv").provenance.notes[0]


def test_distrust_at_the_end_of_a_large_table_is_pointed_out(write):
    rows = "".join(f"{n},{n + 1},{1 if n < 29_000 else -1}\n" for n in range(30_000))
    assert "Pass --column sign=vote." in read(write("from,to,vote\n" + rows)).provenance.notes[-1]


def test_names_with_commas_and_spaces_are_not_taken_for_lists(write):
    assert not read(write('from,to\n"Lee, Ann",Bo Ray\nBo Ray,"Fox, Cy"\n')).provenance.notes
