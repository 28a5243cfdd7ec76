import bz2
import gzip
import lzma
import re

import pytest

from tests.ingest.writers import tarred, zipped
from trustgraph import InputError, read
from trustgraph.ingest.sources import unpack

CLEAN = "source,target,trust\nZoë,Ben,0.5\nBen,Cy,0.07\n"


FORMS = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 with no mark": CLEAN.encode("utf-16-le"),
    "windows line ends": CLEAN.replace("\n", "\r\n"),
    "old mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decomposed accents": CLEAN.replace("ë", "e\u0308"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "  "),
    "semicolons and decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "percentages": CLEAN.replace("0.5", "50%").replace("0.07", "7 %"),
    "stray spaces": CLEAN.replace(",", " , "),
    "quotes": '"source","target","trust"\n"Zoë", "Ben","0.5"\n"Ben","Cy","0.07"\n',
    "title and empty rows": "Links from buyer to seller\n,,\n" + CLEAN.replace("\nBen", "\n\n,,\nBen") + "\n\n",
    "comments": "# exported today\n" + CLEAN + "# the end\n",
    "synonyms in any case": CLEAN.replace("source,target,trust", "From,TO,Weight"),
    "other order and extra columns": "note,trust,target,source\nx,0.5,Ben,Zoë\n,0.07,Cy,Ben\n",
    "trailing separators": CLEAN.replace("\n", ",\n"),
    "repeated header": CLEAN.replace("\nBen", "\nsource,target,trust\nBen"),
    "gzip twice": gzip.compress(gzip.compress(CLEAN.encode())),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "zip": zipped({"a/links.csv": CLEAN, "__MACOSX/._links.csv": "x"}),
    "tar": tarred({"links.csv": CLEAN}),
}


@pytest.mark.parametrize("form", FORMS)
def test_a_file_as_people_save_it_reads_like_the_clean_one(write, form):
    links = read(write(FORMS[form])).to_pandas().query("kind == 'referral'")
    assert links[["source", "target", "trust"]].to_numpy().tolist() == [["Ben", "Cy", 0.07], ["Zoë", "Ben", 0.5]]


def test_a_code_page_is_asked_for_and_not_guessed(write):
    file = write(CLEAN.encode("cp1252"))
    with pytest.raises(InputError, match=r"line 2: byte 0xeb is not UTF-8.*encoding=.cp1252"):
        read(file)
    assert "Zoë" in read(file, encoding="cp1252").names


def test_names_are_text(write):
    names = ["01", "001", "1", "1.0", "NA", "null", "nan", "#rust", "a b", "=1+1", "[red]", "`x`", "9007199254740993"]
    text = "source,target\n" + "".join(f"{name},hub\n" for name in names) + '"O""Neil, Jo",hub\n'
    assert read(write(text)).names == tuple(sorted([*names, "hub", 'O"Neil, Jo']))


def test_columns_can_be_chosen_by_heading_or_by_number(write):
    by_heading = read(
        write("Buyer,Seller,Stars\na,b,4\n"),
        column={"source": "buyer", "target": "Seller", "rating": "Stars"},
        scale="1..5",
    )
    by_number = read(write("4,b,a\n"), column=["source=3", "target=2", "rating=1"], scale=(1, 5))
    assert by_heading.link(0, 1, "referral").trust == 0.75
    assert by_heading.fingerprint() == by_number.fingerprint()


def test_a_misspelt_heading_is_pointed_out(write):
    assert "not used: trsut" in read(write("source,target,trsut\na,b,0.1\n")).provenance.notes[0]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("", {}, "links.csv is empty"),
        ("\n \n", {}, "links.csv is empty"),
        ("source,target\n", {}, "header but no rows"),
        ("source,target\na,a\n", {}, "no links between two different participants"),
        ("Buyer,Seller\nb,c\n", {}, 'column=["source=Buyer", "target=Seller"]'),
        (CLEAN + "Cy,Di,4.5\n", {}, "line 4: trust is 4.5, outside 0..1. If these are ratings, state their scale"),
        (CLEAN + "\nCy,Di,high\n", {}, 'line 5: trust is "high", which is not a number'),
        (CLEAN + "Cy,Di,nan\n", {}, "not a number"),
        (CLEAN + "Cy,Di,\n", {}, "line 4: trust is empty"),
        (CLEAN + ",Di,1\n", {}, "line 4: source is empty"),
        (CLEAN + "Cy,D", {}, "line 4: 2 values where 3 belong. The file seems to be cut short"),
        (CLEAN + "Cy,Di,0,5\n", {}, "line 4: 4 values where 3 belong"),
        (CLEAN + '"Cy,Di,1\nDi,Ed,1\n', {}, "line 4: a quote is opened and never closed"),
        (CLEAN + "x" * 1001 + ",Di,1\n", {}, "line 4: source is over 1,000 characters"),
        ("source,target,trust,Trust\na,b,1,0\n", {}, '2 columns called "trust"'),
        ("source,target,rating\na,b,4\n", {}, "their scale is not guessed"),
        ("source,target,rating\na,b,6\n", {"scale": "1..5"}, "line 2: rating is 6, outside 1..5"),
        ("source,target\na,b\n", {"scale": "1..5"}, "no rating column"),
        ("source,target,kind\na,b,friend\n", {}, 'kind is "friend", but must be referral, functional'),
        ("source,target,sign\na,b,0\n", {}, "must be 1 or -1"),
        ("source,target,positive\na,b,-2\n", {}, "positive is -2"),
        ('source,target,positive\na,b,"1,234"\n', {}, "thousands or decimals"),
        ("source,target,belief\na,b,1\n", {}, "no disbelief column"),
        ("source,target,belief,disbelief,uncertainty\na,b,.5,.5,.5\n", {}, "sum to 1.5, not 1"),
        (gzip.compress(CLEAN.encode())[:-9], {}, "cut short or damaged"),
        (zipped({"a.csv": CLEAN, "b.csv": CLEAN}), {}, "holds 2 files"),
        (zipped({"[Content_Types].xml": ""}), {}, "Save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), {}, "not a text file"),
        (CLEAN, {"scale": "5..1"}, "give the lowest and the highest"),
        (CLEAN, {"column": ["trust=Score"]}, 'no column "Score"'),
        (CLEAN, {"column": ["thrust=Score"]}, "MEANING=HEADING"),
        (CLEAN, {"seed": 1}, 'only with attributes="random"'),
        (CLEAN, {"attributes": "given"}, "choose derived or random"),
        (CLEAN, {"encoding": "klingon"}, "not known"),
        (CLEAN, {"from_": "x"}, "Leave from_ out"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_is_refused_with_its_cause(write, content, options, message):
    with pytest.raises(InputError, match=re.escape(message)):
        read(write(content), **options)


def test_a_missing_file_may_be_a_misspelt_data_set():
    with pytest.raises(InputError, match=r"Did you mean enron\?"):
        read("enrom")


def test_unpacking_stops_at_the_limit(write, monkeypatch):
    monkeypatch.setattr(unpack, "MAX_BYTES", 1 << 20)
    with pytest.raises(InputError, match="the limit for one file"):
        read(write(gzip.compress(b"a,b\n" * (1 << 20))))


def test_participants_give_roles_and_one_with_no_link_is_kept_and_named(write):
    people = write("Name;Role\nBen;0,25\nZoe;1\nCy;\n", "people.csv")
    network = read(write(CLEAN), participants=people)
    assert network.role[network.index("Ben")] == 0.25
    assert network.provenance.attributes["role"].startswith("given (2); derived from PageRank")
    assert network.provenance.notes == ["Listed as participants, but in no link: Zoe."]


@pytest.mark.parametrize(
    ("people", "message"),
    [("name,role\nBen,2\n", "people.csv, line 2: role is 2"), ("name,role\nBen,1\nBen,0\n", "line 3: .* listed again")],
)
def test_a_bad_participants_file_is_refused(write, people, message):
    with pytest.raises(InputError, match=message):
        read(write(CLEAN), participants=write(people, "people.csv"))


def test_names_that_look_alike_stay_apart_and_are_pointed_out(write):
    network = read(write("```csv\nsource,target\nAnn,Bob\nBOB,Cy\nCy.,Ann\n```\n"))
    assert network.names == ("Ann", "BOB", "Bob", "Cy", "Cy.")
    assert network.provenance.notes == ['Names that look alike, but were kept apart: "BOB" and "Bob"; "Cy" and "Cy.".']


def test_rows_are_never_dropped_in_silence(write):
    joined = read(write("A,M\nB,M\nsource,target\nC,M\n"))
    assert joined.provenance.notes == ["links.csv has its header on line 3. Not read, though like a row: lines 1, 2."]
    tags = read(write("# tags, in pairs\n#python,#rust\n#go,#rust\nbob,#rust\n"), column={"source": 1, "target": 2})
    assert tags.link_count == 3
