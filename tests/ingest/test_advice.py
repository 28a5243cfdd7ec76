"""Every remedy that a message suggests is followed, as it is written, and must give the right network."""

import re
import shlex
from pathlib import Path

import igraph
import networkx as nx
import pandas as pd
import pytest

from tests.ingest.test_misread import FILES, links_of
from tests.ingest.writers import workbook
from trustgraph import InputError, read

_OPTION = r'--(?:undirected|skip-bad-rows|[a-z-]+ (?:"[^"]*"|\S*[^\s.,;]))'


def advice(file, **options):
    """The error, or else the warnings."""
    try:
        notes = read(file, **options).provenance.notes
    except InputError as error:
        return error.message
    return " ".join(note for note in notes if note.startswith("Warning"))


def suggested(message, after):
    """As keywords, the first run of options that follows some words."""
    options = {}
    run = re.search(rf"{_OPTION}( {_OPTION})*", message[message.index(after) :])[0]
    for flag, *value in map(shlex.split, re.findall(_OPTION, run)):
        name = flag[2:].replace("-", "_")
        repeats = name in ("column", "level")
        options[name] = [*options.get(name, []), *value] if repeats else value[0] if value else True
    return options


SIGNED = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "type": ["TRUSTS", "DISTRUSTS"]})
GEXF = '<gexf><graph defaultedgetype="directed"><edge source="a" target="b" kind="distrust"/></graph></gexf>'


@pytest.mark.parametrize(
    ("content", "after", "links"),
    [
        (FILES / "several-targets.csv", "several", "ann>bob, ann>cy, ann>dee, bob>cy, cy>eve, dee>eve"),
        (FILES / "type-distrust.csv", "Pass", "ann>bob, bob!cy, cy>dee"),
        (FILES / "from-to-dates.csv", "as in", "ann>bob 0.9, bob>cy 0.8"),
        (FILES / "adjacency-list.csv", "pass", "ann>bob, ann>cy, bob>dee, bob>eve, dee>fay, dee>gus"),
        (FILES / "undirected-comment.edges", "pass", "1>2, 2>1, 2>3, 3>2, 3>4, 4>3"),
        ('from,to\nann,"bob, cy"\nbob,ann\n', "several", "ann>bob, ann>cy, bob>ann"),
        ('from,to\nann,"bob\ncy"\n', "several", "ann>bob, ann>cy"),
        ("from,to\nann,bob and cy\nbob,ann\n", "several", "ann>bob, ann>cy, bob>ann"),
        ("from,to\nann,\"['bob', 'cy']\"\nbob,['ann']\n", "several", "ann>bob, ann>cy, bob>ann"),
        (SIGNED.to_parquet(), "Pass", "a>b, b!c"),
        (SIGNED.to_json(orient="records"), "Pass", "a>b, b!c"),
        (GEXF, "Pass", "a!b"),
        ("from,to,My vote\na,b,1.0\nb,c,-1.0\n", "Pass", "a>b, b!c"),
        ("from,to,vote\na,b,2\nb,c,-1\n", "Pass", "a>b 1, b!c 0.25"),
        ("from,to,distrust\na,b,0\nb,c,1\n", "Pass", "a>b 1, b!c 0"),
        ("from,to,is_trusted\na,b,TRUE\nb,c,FALSE\n", "Pass", "a>b 1, b!c 0"),
        ('*Vertices 3\n*Arcs :1 "like"\n1 2\n*Arcs :2 "dislike"\n2 3\n', "Pass", "1>2, 2!3"),
        ("Date,Player 1,Player 2\n2024-01-01,ann,bob\n2024-01-02,bob,cy\n", "as in", "ann>bob, bob>cy"),
        ("Timestamp,Your name,Whom?\n1/31/2024 9:30:00,Ann,Bob\n", "as in", "Ann>Bob"),
        ("a.name,type(r),b.name\nann,TRUSTS,bob\nbob,DISTRUSTS,cy\n", "Pass", "ann>bob, bob!cy"),
        ("from,to\nJosé,Müller\n".encode("mac_roman"), "encoding", "José>Müller"),
        ("from,to,type\na,b,functional\nb,c,referral\n", "Pass", "a>b"),
        ("from,to,trust,since\na,b,0.5,2024-01-01\na,b,0.25,2020-01-01\n", "Pass", "a>b 0.5"),
        ("from,to,trust\na,b,trust\nb,c,distrust\n", "Pass", "a>b, b!c"),
        ("from,to,Score\na,b,Master\nb,c,Observer\n", "Pass", "a>b 0.9, b>c 0.1"),
        ("from,to,weight\na,b,4\nb,c,5\n", "ratings", "a>b 0.75, b>c 1"),
        ("from,to,weight\na,b,-10\nb,c,5\n", "ratings", "a!b 0, b>c 0.75"),
        ("from,to,rating\na,b,0\nb,c,80\n", "as in", "a>b 0, b>c 0.8"),
        ("from,to,weight\na,b,3\nb,c,8\n", "counts", "a>b 0.8, b>c 0.9"),
        ("a,b,3\nb,c,8\n", "counts", "a>b 0.8, b>c 0.9"),
        (",a,b\na,0,3\nb,8,0\n", "counts", "a>b 0.8, b>a 0.9"),
        ("from,to,kind\na,b,friend\n", "pass", "a>b"),
        ("from,to,trust\na,b,0.5\nb,,0.5\nb,c,1\n", "empty", "a>b 0.5, b>c 1"),
        ("a,b,0.5,0.2\nb,c,0.1,0.3\n", "as in", "a>b 0.5, b>c 0.1"),
        ("1,2024-01-01,ann,bob\n2,2024-01-02,bob,cy\n", "as in", "ann>bob, bob>cy"),
        ("0,1,0.5\n2,0,0.25\n1,2,0\n", " or ", "0>1 0.5, 1>2 0, 2>0 0.25"),
        (",ann,bob\nx,1,0\ny,0,1\n", "matrix", "x>ann, y>bob"),
        ("Name,Advice 1,Advice 2,Lunch 1,Lunch 2\na,b,c,c,\nb,a,,,\nc,,,a,b\n", "as in", "a>b, a>c, b>a"),
        ("Class,Pupil,Pick 1,Pick 2\n1,a,b,c\n2,a,c,\n1,b,a,\n", "each choice", "a>b, a>c, b>a"),
        ("ann pp bob\nbob pp cy\n", "one link", "ann>bob, bob>cy"),
        ("from,to\nJosé,Müller\n".encode("cp1252"), "encoding", "José>Müller"),
        (
            "from,to\nŁukasz,Małgorzata\nWiśniewski,Żaneta\n".encode("cp1250"),
            "encoding",
            "Wiśniewski>Żaneta, Łukasz>Małgorzata",
        ),
        (
            "\n".join(["from,to", "Иван,Людмила", "Людмила,Дмитрий"]).encode("cp1251"),
            "encoding",
            "Иван>Людмила, Людмила>Дмитрий",
        ),
        ("from,to\n山田太郎,さくら\n鈴木,たなか\n".encode("cp932"), "encoding", "山田太郎>さくら, 鈴木>たなか"),
        ("from,to\n王小明,李华\n张伟,刘洋\n".encode("gb18030"), "encoding", "张伟>刘洋, 王小明>李华"),
        ("from,to\nJosé,Müller\nRenée,Zoë\n".encode("mac_roman"), "encoding", "José>Müller, Renée>Zoë"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value and len(value) < 60 else "",
)
def test_a_suggested_option_gives_the_right_network(write, content, after, links):
    file = content if isinstance(content, Path) else write(content)
    message = advice(file)
    options = suggested(message, after)
    assert links_of(read(file, **options)) == links
    assert message not in advice(file, **options)


def test_ones_own_words_get_their_numbers():
    file, numbers = FILES / "crev-levels.csv", {"distrust": -1, "low": 0.2, "medium": 0.6, "high": 1}
    message = advice(file)
    levels = [entry.replace("X", str(numbers[entry[:-2]])) for entry in suggested(message, "Give")["level"]]
    network = read(file, level=levels, **suggested(message, "For distrust"))
    assert links_of(network) == "ann>bob 1, ann>eve 0.6, bob!cy 0, cy>dee 0.8"


def test_one_remedy_may_lead_to_the_next(write):
    file = write("from,to,view\na,b,trust\nb,c,distrust\nc,d,not sure\n")
    options = suggested(advice(file), "Pass")
    assert suggested(advice(file, **options), "Give") == {"level": ["distrust=X", "not sure=X", "trust=X"]}
    options |= {"level": {"trust": 1, "distrust": -1}, "scale": "-1..1"}
    assert suggested(advice(file, **options), "Give") == {"level": ["not sure=X"]}
    options["level"]["Not sure"] = 0
    assert links_of(read(file, **options)) == "a>b 1, b!c 0, c>d 0.5"

    file = write("0,3,0\n0,0,8\n0,0,0\n")
    options = suggested(advice(file), "Say")
    assert links_of(read(file, **options, **suggested(advice(file, **options), "counts"))) == "1>2 0.8, 2>3 0.9"


def test_job_titles_in_the_column_of_roles_are_read_as_suggested(write):
    links, people = write("a,b\n"), write("name,Expertise\na,Vice President\nb,CEO\n", "people.csv")
    options = suggested(advice(links, participants=people), "job titles")
    assert read(links, participants=people, **options).role.tolist() == [0.7, 1.0]


def test_one_of_several_sheets_can_be_named(write):
    file = write(workbook({"May": [["from", "to"], [1, 2]], "June": [["from", "to"], [1, 3]]}))
    assert "--sheet" in advice(file)
    assert links_of(read(file, sheet="June")) == "1>3"


@pytest.mark.parametrize(
    "content",
    [
        "from,to,trust\na,b,1\nb,c,1\nc,d,-1\n",
        "from,to,trust\na,b,1\nb,c,0.5\nc,d,distrust\n",
        "from,to,trust,sign\na,b,1,1\nb,c,1,1\nc,d,low,-1\n",
        "a,b\nb,c\nc,d,-1\n",
        "from,to,trust\na,b,\nb,c,\nc,d,1\n",
        "from,to\na,b\nb,c,x\nc,d,y\n",
    ],
)
def test_skipping_is_not_suggested_where_it_would_drop_distrust_or_most_rows(write, content):
    assert re.fullmatch(r"links.csv, line \d: (?!.*skip-bad-rows).*", advice(write(content)))


def test_igraph_converts_a_file_as_suggested(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    code = re.search(r'igraph\.Graph\..*"\)', advice(FILES / "igraph.lgl"))[0]
    eval(code.replace("FILE", str(FILES / "igraph.lgl")), {"igraph": igraph})
    assert links_of(read("new.graphml")) == (
        "ann>bob 0.9, ann>cy 0.4, bob>ann 0.9, bob>cy 0.7, cy>ann 0.4, cy>bob 0.7, cy>dee 1, dee>cy 1"
    )


@pytest.mark.parametrize("form", ["graph6", "sparse6", "multiline_adjlist", "leda"])
def test_networkx_converts_a_file_as_suggested(tmp_path, form):
    file, graph = tmp_path / "network", nx.path_graph(3)
    if form == "leda":
        file.write_text("LEDA.GRAPH\nstring\nvoid\n-2\n3\n|{0}|\n|{1}|\n|{2}|\n2\n1 2 0 |{}|\n2 3 0 |{}|\n")
    else:
        getattr(nx, f"write_{form}")(graph, file)
    reader, writer = re.search(r"with (read_\w+) and (write_\w+)", advice(file)).groups()
    getattr(nx, writer)(getattr(nx, reader)(file), file)
    assert links_of(read(file)) == "0>1, 1>0, 1>2, 2>1"


@pytest.mark.parametrize(
    ("content", "edited", "after", "links"),
    [
        ("3 2\n2\n1 3\n2\n", "1 2\n2 1 3\n3 2\n", "Delete", "1>2, 2>1, 2>3, 3>2"),
        ("c x\np sp 3 2\na 1 2 7\na 2 3 1\n", "a 1 2 7\na 2 3 1\n", "Keep", "1>2, 2>3"),
        ("dl n=3 format=edgelist1\nlabels embedded\ndata:\nann bob\n", "ann bob\n", None, "ann>bob"),
        ("(1, 2) (3, 4)\n", '"(1, 2)" "(3, 4)"\n', None, "(1, 2)>(3, 4)"),
        ("(1, 2) (3, 4)\n", "(1, 2)\t(3, 4)\n", None, "(1, 2)>(3, 4)"),
        ("Ann Lee Bo Ray\nCy Fox Di Orr\n", "Ann Lee,Bo Ray\nCy Fox,Di Orr\n", None, "Ann Lee>Bo Ray, Cy Fox>Di Orr"),
    ],
    ids=["METIS", "DIMACS", "DL", "quotes", "tabs", "commas"],
)
def test_a_suggested_edit_gives_the_right_network(write, content, edited, after, links):
    message = advice(write(content))
    assert message
    assert links_of(read(write(edited), **(suggested(message, after) if after else {}))) == links
