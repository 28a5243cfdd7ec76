import gzip
import mailbox
import random
from collections import Counter
from email.message import EmailMessage

import pandas as pd
import pytest

from tests.ingest.writers import tarred, zipped
from trustgraph import InputError, read
from trustgraph.ingest.sources.locate import find_in

PEOPLE = {
    f"{name}@example.org": shown
    for name, shown in [("a", "Doe, Ann"), ("b", "Zoë (sales)"), ("c.o'd", "x@y.org"), ("d", ""), ("e", "王, 小明")]
}


def counts_of(network):
    links = network.to_pandas().query("kind == 'functional'")
    return {(link.source, link.target): round(2 * link.belief / link.uncertainty) for link in links.itertuples()}


def random_mail(seed):
    draw, messages, counts = random.Random(seed), [], Counter()
    for number in range(20):
        sender, message, recipients = draw.choice(list(PEOPLE)), EmailMessage(), set()
        message["From"], message["Subject"], message["Message-ID"] = (
            f'"{PEOPLE[sender]}" <{sender}>',
            "Re",
            f"<{number}@x>",
        )
        for field in ("To", "Cc", "Bcc"):
            if chosen := draw.sample(list(PEOPLE), draw.randint(0, 5)):
                message[field] = ", ".join(f'"{PEOPLE[each]}" <{draw.choice([each, each.upper()])}>' for each in chosen)
                recipients |= {*chosen}
        message.set_content(f"Number {number}\n\nFrom here on\nTo: nobody@example.org\n")
        messages += [message] * draw.randint(1, 3)
        counts.update((sender, each) for each in recipients - {sender})
    return messages, counts


@pytest.mark.parametrize("seed", range(5))
def test_each_message_counts_once_in_every_kind_of_mailbox(seed, tmp_path, write):
    messages, expected = random_mail(seed)
    maildir, mbox = mailbox.Maildir(tmp_path / "Maildir"), mailbox.mbox(tmp_path / "inbox")
    for place, message in enumerate(messages):
        (maildir.add_folder("Sent") if place % 2 else maildir).add(message)
        mbox.add(message)
    mbox.close()
    (tmp_path / "Maildir" / "dovecot.index").write_bytes(b"\0\1")
    files = {f"mail/{place}.": bytes(message).replace(b"\n", b"\r\n") for place, message in enumerate(messages)}
    unescaped = (tmp_path / "inbox").read_bytes().replace(b">From ", b"From ")
    packed = [tarred(files), zipped(files), gzip.compress(unescaped), zipped({"README": "Hi", "All.mbox": unescaped})]
    for source in (tmp_path / "Maildir", tmp_path / "inbox", *(write(each, f"{n}") for n, each in enumerate(packed))):
        network = read(source)
        assert counts_of(network) == expected, source
        assert network.provenance.skipped["repeated_message"] == len(messages) - 20


def test_copies_with_other_ids_are_one_and_the_senders_copy_adds_its_bcc(write):
    text = "Message-ID: <{}>\nDate: Sat, 24 Dec 0001 22:26:44\nFrom: a@x\nTo: b@x,\n\tTeam: c@x;\n{}\n{}"
    copies = [(1, "", "Hi"), (2, "Bcc: d@x, b@x\n", "Hi"), (3, "", "Bye")]
    files = {str(each[0]): text.format(*each) for each in copies} | {"4": "From: a@x\nTo: undisclosed-recipients:;\n\n"}
    network = read(write(tarred(files)))
    assert counts_of(network) == {("a@x", "b@x"): 2, ("a@x", "c@x"): 2, ("a@x", "d@x"): 1}
    assert network.provenance.skipped["no_recipient"] == 1


def test_a_folder_with_no_mail_is_refused(write, tmp_path):
    write("source,target\na,b\n")
    with pytest.raises(InputError, match="holds no mail"):
        read(tmp_path)


def test_enrons_raw_corpus(data):
    network = read("enron", from_=find_in(data, ["mini-enron.tar.gz"]))
    assert "Messages: 1,041; distinct: 874; senders: 324." in network.provenance.notes
    assert network.role[network.index("phillip.allen@enron.com")] == 0.5


@pytest.mark.parametrize("file", ["employee-mails.csv", "employees.csv"])
def test_enrons_employees(data, file):
    network, rows = read("enron", from_=find_in(data, [file])), pd.read_csv(find_in(data, ["employee-mails.csv"]))
    mails = rows.drop_duplicates(["from", "to", "Time"]).groupby(["from", "to"]).size()
    assert (len(rows), len(mails), len(network.names)) == (125_409, 3129, 184)
    assert sorted(counts_of(network).values()) == sorted(count for (a, b), count in mails.items() if a != b)
    assert network.role[network.index("kenneth.lay@enron.com")] == 1.0
