"""Reading times, and the network as it was on a date."""

import json
import pickle
from datetime import UTC, date, datetime, timedelta, timezone

import numpy as np
import openpyxl
import pandas as pd
import pytest

import trustgraph
from tests.ingest.writers import old_workbook
from tests.support import random_links
from trustgraph import InputError, Link, Network, read
from trustgraph.ingest.derive import rederive
from trustgraph.model.times import day, iso

HEADER = "source,target,trust,time\n"
MIDNIGHT = 1_706_659_200
"""2024-01-31, by `date -ud 2024-01-31 +%s`."""
MORNING = MIDNIGHT + 9.5 * 3600
HISTORY = HEADER + "a,b,0.9,2024-01-01\nb,c,0.8,2024-01-31T23:59:59.5\na,b,0.1,2024-02-01\nc,d,0.7,2025-01-01\nc,a,1,\n"


def times_of(network):
    ends = zip(network.functional.source, network.functional.target, strict=True)
    return {link[:2]: link.time for link in (network.link(*pair, "functional") for pair in ends)}


def with_times(*times):
    return HEADER + "".join(f'a,b{row},0.5,"{time}"\n' for row, time in enumerate(times))


def dated_links(seed):
    links = random_links(seed, 30, 200)
    times = 1.3e9 + np.random.default_rng(seed).random(len(links)) * 1e8
    return links.assign(time=np.where(np.arange(len(links)) % 7, times, np.nan))


@pytest.mark.parametrize(
    ("text", "seconds"),
    [
        *((text, MIDNIGHT) for text in ("2024-01-31", "2024/1/31", "20240131", "31.01.2024", "1/31/24", "31-Jan-24")),
        *((text, MIDNIGHT) for text in ("January 31st, 2024", "Wednesday, 31 January 2024", "2024年1月31日")),
        *((text, MIDNIGHT - 30 * 86_400) for text in ("2024", "2024-01", "202401", "Jan 2024", "01/01/2024")),
        *((f"1706693400{zeros}", MORNING) for zeros in ("", ".0", "000", "000000", "000000000")),
        ("1706693400,25", MORNING + 0.25),
        ("20240131093000", MORNING),
        ("2024-01-31 09:30", MORNING),
        ("2024-01-31T10:30:00+01:00", MORNING),
        ("2024-01-31T09:30:00.250000000Z", MORNING + 0.25),
        ("2024-01-31 09:30:00 UTC", MORNING),
        ("2024-01-31T10:30:00+01:00[Europe/Berlin]", MORNING),
        ("1/31/2024 9:30:00 PM", MORNING + 12 * 3600),
        ("1/31/2024 12:00 AM", MIDNIGHT),
        ("31/01/2024 04:30 EST", MORNING),
        ("Wed, 31 Jan 2024 01:30:00 -0800 (PST)", MORNING),
        ("Wed Jan 31 09:30:00 +0000 2024", MORNING),
        ("1969-12-31", -86_400),
    ],
)
def test_a_time_is_read_in_its_usual_forms(write, text, seconds):
    # NA takes the column off the fast path.
    for network in (read(write(with_times(text))), read(write(with_times(text, "", "NA")))):
        assert (network.latest_time, network.provenance.notes) == (seconds, [])


@pytest.mark.parametrize(
    ("cells", "kept", "cause"),
    [
        (["01/02/2024", "03/03/2024"], [None, None], "day or the month first"),
        (["13/01/2024", "01/13/2024"], [None, None], "day or the month first"),
        (["soon", "2024-01-31"], [None, MIDNIGHT], '"soon" is not understood'),
        (["2024-02-30", "2024-01-31"], [None, MIDNIGHT], "not understood"),
        (["9999-12-31", "2024-01-31"], [None, MIDNIGHT], "not understood"),
        (["20241301", "20240131", "20240131"], [None, MIDNIGHT, MIDNIGHT], "neither a date nor"),
        (["09:30", "Jan 31", "2024-01-31 09:30 IST", "24-01-31"], [None] * 4, "not understood"),
        (["3", "2000", "45322"], [None] * 3, "neither a date nor"),
        (["45322"], [None], "spreadsheet's count of days"),
    ],
)
def test_a_doubtful_time_is_dropped_with_a_note_and_refused_by_at(write, cells, kept, cause):
    network = read(file := write(with_times(*cells)))
    [note] = network.provenance.notes
    assert list(times_of(network).values()) == kept
    assert all(words in note for words in (cause, "line 2", "2024-12-31"))
    with pytest.raises(InputError, match=f"line 2: at needs the times.*{cause}"):
        read(file, at="2030-01-01")


def test_one_date_settles_the_order_for_its_column(write):
    for other, expected in (("31/01/2024", "2024-02-01"), ("01/31/2024", "2024-01-02")):
        assert day(times_of(read(write(with_times("01/02/2024", other))))["a", "b0"]) == expected


def test_a_time_in_the_future_is_kept_with_a_note(write):
    network = read(write(with_times("2024-01-31", "2999-01-31")))
    assert day(network.latest_time) == "2999-01-31"
    assert "(line 3) is in the future" in network.provenance.notes[0]


def test_typed_dates_keep_their_times(tmp_path, write):
    local = datetime(2024, 1, 31, 10, 30, tzinfo=timezone(timedelta(hours=1)))
    plain = datetime(2024, 1, 31, 9, 30)
    for value, seconds in ((local, MORNING), (plain, MORNING), (plain.date(), MIDNIGHT)):
        frame = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "time": [value, None]})
        frame.to_parquet(tmp_path / "links.parquet")
        for network in (Network.from_pandas(frame), read(tmp_path / "links.parquet")):
            assert times_of(network) == {("a", "b"): seconds, ("b", "c"): None}
    book = openpyxl.Workbook()
    for row in (["source", "target", "date"], ["a", "b", plain]):
        book.active.append(row)
    book.save(tmp_path / "links.xlsx")
    assert read(tmp_path / "links.xlsx").latest_time == MORNING
    old = old_workbook([["source", "target", "date"], ["a", "b", plain]])
    assert read(write(old, "links.xls")).latest_time == MORNING
    assert read(write(json.dumps({"source": "a", "target": "b", "created_at": MORNING}))).latest_time == MORNING


def test_summed_counts_have_the_latest_time(write):
    konect = write(f"% asym positive\n1 2 1 {MORNING:.0f}\n1 2 1 {MIDNIGHT}\n", "out.enron")
    mail = "From a@x Wed Jan 31 00:00:00 2024\nFrom: a@x\nTo: b@x\nDate: {}\n\nHello\n\n"
    mbox = write(mail.format("31 Jan 2024 01:30:00 -0800") + mail.format("30 Jan 2024 01:30:00 -0800"), "mbox")
    for source, options in ((konect, {}), ("enron", {"from_": konect}), (mbox, {})):
        whole, early = read(source, **options), read(source, at=MORNING - 1, **options)
        assert (whole.latest_time, whole.referral.belief[0]) == (MORNING, 2 / 4)
        assert early.referral.belief[0] == 1 / 3


def test_a_data_sets_times_do_not_change_which_row_wins(write):
    file = write(f"1,2,10,{MORNING}\n1,2,-10,{MIDNIGHT}\n")
    network = read("bitcoin-otc", from_=file)
    assert (network.referral.trust[0], network.latest_time) == (0, MIDNIGHT)
    assert read("bitcoin-otc", from_=file, column={"time": "-"}).latest_time is None


def test_bitcoin_has_its_times(data):
    assert [day(each) for each in read("bitcoin-otc").time_span] == ["2010-11-08", "2016-01-25"]


@pytest.mark.parametrize(
    "at",
    [
        "2024-01-31",
        "31 Jan 2024",
        "2024-01",
        20240131,
        date(2024, 1, 31),
        "2024-02-01T00:59:59.5+01:00",
        MIDNIGHT + 86_399.5,
    ],
)
def test_at_gives_the_network_of_a_file_that_ends_there(write, at):
    network = read(write(HISTORY), at=at)
    assert network.fingerprint() == read(write("".join(HISTORY.splitlines(keepends=True)[:3]))).fingerprint()
    assert (network.names, network.provenance.skipped) == (("a", "b", "c"), {"later": 2, "undated": 1})


def test_at_takes_a_whole_year_but_only_the_moment_of_a_datetime(write):
    assert day(read(write(HISTORY), at=2024).latest_time) == "2024-02-01"
    assert read(write(HISTORY), at=datetime(2024, 1, 31, tzinfo=UTC)).names == ("a", "b")


def test_at_leaves_out_a_graphs_later_nodes_but_not_listed_participants(write, tmp_path):
    graph = trustgraph.export(read(write(HISTORY)), tmp_path / "links.graphml")
    assert read(graph, at="2024").names == ("a", "b", "c")
    assert "d" in read(write(HISTORY), participants=write("name\nd\n", "people.csv"), at="2024").names


def test_at_leaves_out_later_article_ratings(write):
    links = write("1\t2\t1\t2001/01/10\n", "user_rating.txt")
    write("9|2|\n8|2|\n", "mc.txt")
    write("9\t1\t5\t0\t2001/01/10\t\t1\n8\t1\t5\t0\t2002/01/10\t\t1\n", "rating.txt")
    assert [read("epinions", from_=links, at=at).referral.belief[0] for at in (2001, 2002)] == [1 / 3, 2 / 4]


@pytest.mark.parametrize(
    ("content", "at", "message"),
    [
        ("source,target\na,b\n", "2024-01-01", "has none"),
        (HISTORY, "2023-12-31", "earliest is from 2024-01-01"),
        (HISTORY, "yesterday", 'at is "yesterday"'),
        (HISTORY, "50%", "not understood"),
        (HISTORY, "01/02/2024", "day or the month first"),
    ],
)
def test_at_says_what_is_wrong(write, content, at, message):
    with pytest.raises(InputError, match=message):
        read(write(content), at=at)


def test_a_link_is_still_a_tuple_of_seven(write):
    link = read(write(with_times("2024-01-31"))).link(0, 1, "referral")
    bare = Link(*link)
    assert (len(link), link, json.dumps(link), bare.time) == (7, bare, json.dumps(bare), None)
    assert pickle.loads(pickle.dumps(link)).time == link._replace(trust=1).time == MIDNIGHT
    assert (link.to_dict()["time"], bare.to_dict()["time"]) == ("2024-01-31T00:00:00+00:00", None)
    assert iso(MORNING + 0.25) == "2024-01-31T09:30:00.250000+00:00"


def test_exports_keep_times_exactly(tmp_path, write):
    kinds = dated_links(1).assign(kind=lambda links: np.where(links["time"].isna(), "referral", "functional"))
    early = read(write(with_times("1970-01-01T00:33:44", "1971-02-03", "")))
    for network in (Network.from_pandas(dated_links(0)), Network.from_pandas(kinds), early):
        copies = [read(trustgraph.export(network, tmp_path / f"n.{form}")) for form in ("csv", "parquet", "graphml")]
        copies += [
            Network.from_pandas(network.to_pandas(), network.participants()),
            Network.from_networkx(network.to_networkx()),
        ]
        assert {each.fingerprint() for each in copies} == {network.fingerprint()}
        assert network.fingerprint() != network.fingerprint(with_times=False)


def test_a_network_with_no_times_has_no_column_for_them(write, tmp_path):
    network = read(write(with_times("")))
    assert network.fingerprint() == network.fingerprint(with_times=False)
    assert "time" not in network.to_pandas()
    assert all("time" not in trustgraph.export(network, tmp_path / name).read_text() for name in ("n.csv", "n.graphml"))


def test_deriving_again_keeps_each_links_time():
    network = Network.from_pandas(dated_links(0))
    assert times_of(rederive.shuffled(network, 1)) == times_of(rederive.at_random(network, 1)) == times_of(network)
    assert times_of(rederive.without(network, network.referral.pairs()[:5])) == dict(
        list(times_of(network).items())[5:]
    )
