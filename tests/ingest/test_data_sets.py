"""The forms that the data sets come in, on made-up files; then the real files, where they are at hand."""

import pytest

from tests.ingest.writers import tarred
from trustgraph import InputError, read
from trustgraph.ingest.sources.locate import find_in

KONECT = "% asym posweighted\n% 3 3 3\n1 2 .8\n2 3 1\n3 3 .6\n"


def links_of(network):
    frame = network.to_pandas().query("kind == 'functional'")
    return {(link.source, link.target): round(link.trust, 3) for link in frame.itertuples()}


@pytest.mark.parametrize(
    "text",
    [
        "strict digraph  {\n\tann -> 02b\t [level=Journeyer];\n\t02b -> cy\t [level=Master];\n\tlone;\n}\n",
        "strict digraph  {\n\tann -> 02b [value=Journeyer];\n\t02b -> cy [value=Master];\n}\n",
        'digraph "G" {\n /* "x" -> "y" */\n "ann" -> "02b" [level="Journeyer"];\n "02b" -> "cy" [level="Master"];\n}',
        "// note\ndigraph{rankdir=LR node [shape=box] edge [level=master] ann->02b[color=red,level=journeyer] 02b->cy}",
    ],
)
def test_every_dialect_of_dot(write, text):
    assert links_of(read("advogato", from_=write(text))) == {("ann", "02b"): 0.7, ("02b", "cy"): 0.9}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("digraph {\na -> b [level=Master];\n", "cut short"),
        ("digraph {\na -> b [level=Mas", "cut short"),
        ("digraph {\na -> b [level=Master];\nb -> c [level=Guru];\n}", 'line 3: level is "Guru"'),
        ("digraph {\na -> b [level=Master];\nb -> ;\n}", "line 3: expected a link"),
        ("digraph {\n}", "no links"),
    ],
)
def test_a_bad_dot_file_is_refused(write, text, message):
    with pytest.raises(InputError, match=message):
        read("advogato", from_=write(text))


def test_konects_advogato_takes_its_names_from_beside_it_or_from_its_archive(write, tmp_path):
    expected = {("ann", "bo"): 0.7, ("bo", "cy"): 0.9}
    members = {
        "advogato/README": "x",
        "advogato/out.advogato": KONECT,
        "advogato/ent.advogato.user.name": "ann\nbo\ncy\n",
    }
    assert links_of(read("advogato", from_=write(tarred(members), "a.tar.bz2"))) == expected

    file = write(KONECT, "out.advogato")
    assert "Participants are numbers" in read("advogato", from_=file).provenance.notes[0]
    write("ann\nbo\ncy\n", "ent.advogato.user.name")
    assert links_of(read("advogato", from_=tmp_path)) == expected


@pytest.mark.parametrize(
    ("data_set", "content", "expected"),
    [
        ("enron", "#Source\tTarget\tWeight\n1\t2\t8\n", {("1", "2"): 0.9}),
        (
            "enron",
            "# Nodes: 2 Edges: 2\r\n# FromNodeId\tToNodeId\r\n1\t2\r\n2\t1\r\n",
            {("1", "2"): 0.667, ("2", "1"): 0.667},
        ),
        ("enron", tarred({"enron/meta": "", "enron/out.enron": "% asym\n1 2 1 99\n1 2 1  100\n"}), {("1", "2"): 0.75}),
        ("enron", "% sym unweighted\n1 2\n", {("1", "2"): 0.667, ("2", "1"): 0.667}),
        ("enron", "source,target,trust\n1,2,0.1\n", {("1", "2"): 0.1}),
        ("epinions", tarred({"trust_data.txt": " 1 2 1\n"}), {("1", "2"): 0.667}),
        ("epinions", "6000000000\t2\t-1\t2001/01/10\n", {("6000000000", "2"): 0.333}),
        ("bitcoin-otc", "1,2,-10,1289000000.5\n", {("1", "2"): 0}),
    ],
    ids=range(8),
)
def test_every_form_of_edge_list(write, data_set, content, expected):
    assert links_of(read(data_set, from_=write(content))) == expected


def test_an_edge_list_with_fewer_rows_than_it_states_is_cut_short(write):
    with pytest.raises(InputError, match="says that it has 3 rows, and has 1"):
        read("epinions", from_=write("# Nodes: 3 Edges: 3\n1\t2\t1\n"))


@pytest.mark.parametrize(
    ("data_set", "links", "loops"),
    [("enron", 320_154, 1764), ("epinions", 840_799, 573), ("advogato", 51_493, 5142), ("bitcoin-otc", 35_592, 0)],
)
def test_the_data_sets_have_their_published_counts(data, data_set, links, loops):
    network = read(data_set)
    assert (network.link_count, network.provenance.skipped.get("self_loop", 0)) == (links, loops)
    alike = ['Names that look alike, but were kept apart: "Iain" and "iain".']
    assert network.provenance.notes == alike * (network.name == "advogato")


@pytest.mark.parametrize(
    ("data_set", "file", "participants", "links"),
    [
        ("advogato", "advogato-graph-2000-02-25.dot", 279, 2109),
        ("advogato", "advogato-graph-2000-07-18.dot", 1261, 12_176),
        ("advogato", "advogato-graph-2001-03-06.dot", 2443, 22_486),
        ("advogato", "advogato-graph-2002-01-14.dot", 3279, 32_743),
        ("advogato", "advogato-graph-2003-03-04.dot", 4158, 41_308),
        ("advogato", "advogato-graph-2007-01-01.dot", 5220, 50_779),
        ("advogato", "advogato-graph-2008-05-12.dot", 5343, 51_751),
        ("advogato", "advogato-graph-2011-06-23.dot", 5428, 51_493),
        ("advogato", "out.advogato", None, 51_127 - 3992),
        ("enron", "email-Enron.txt", 36_692, 367_662),
        ("epinions", "trust_data.txt", None, 487_183 - 181),
    ],
)
def test_the_other_forms_have_their_published_counts(data, data_set, file, participants, links):
    network = read(data_set, from_=find_in(data, [file]) or pytest.skip(f"TRUSTGRAPH_DATA has no {file}"))
    assert network.link_count == links
    assert participants in (None, len(network.names))
