import gzip
import random
from collections import defaultdict

import pytest

from tests.ingest.writers import tarred
from trustgraph import InputError, read
from trustgraph.ingest.sources.datasets import epinions

USERS = [str(6_000_000_000 + each) for each in range(8)]


def papers_opinion(ratings, threshold=4.04):
    """Cases 1 to 3 of Ma, Lu and Gan, section 5.3."""
    u, mean = 2 / (2 + len(ratings)), sum(ratings) / len(ratings) if ratings else threshold
    if mean >= threshold:
        return (1 - u) * (1 + (mean - threshold) / (5 - threshold)) / 2, (1 - u) * (5 - mean) / (5 - threshold) / 2, u
    return (1 - u) * (mean - 1) / (threshold - 1) / 2, (1 - u) * (1 + (threshold - mean) / (threshold - 1)) / 2, u


@pytest.mark.parametrize("seed", range(4))
def test_article_ratings_become_the_papers_opinions(seed, write, tmp_path, monkeypatch):
    monkeypatch.setattr(epinions, "_CHUNK", 300)
    draw, given = random.Random(seed), defaultdict(list)
    signs = {tuple(draw.sample(USERS, 2)): draw.choice([1, -1]) for _ in range(30)}
    authors = {2**33 + article: draw.choice([*USERS, "77"]) for article in range(40)}
    rows = [(draw.choice([*authors, 5]), draw.choice([*USERS, "78"]), draw.randint(1, 6)) for _ in range(150)]
    for article, rater, rating in rows:
        given[rater, authors.get(article)].append(min(rating, 5))
    files = {
        "user_rating.txt": "".join(f"{a}\t{b}\t{sign}\t2001/01/10\n" for (a, b), sign in signs.items()),
        "mc.txt": "".join("|\t"[seed % 2].join([str(article), author, "\r\n"]) for article, author in authors.items()),
        "rating.txt": "".join("\t".join(map(str, row)) + "\t0\t2001/01/10\t\t1\t2518365\n" for row in rows),
    }
    if seed < 2:
        for name, text in files.items():
            write(gzip.compress(gzip.compress(text.encode())), f"{name}.gz")
    network = read("epinions", from_=tmp_path if seed < 2 else write(tarred(files), "all.tar.bz2"))
    assert network.link_count == len(signs)
    for (source, target), sign in signs.items():
        link = network.link(network.index(source), network.index(target), "referral")
        assert (link.sign, link.opinion) == (sign, pytest.approx(papers_opinion(given[source, target])))


def test_a_bad_rating_is_named_or_skipped_and_a_missing_file_is_noted(write):
    links = write("1\t2\t1\t2001/01/10\n", "user_rating.txt")
    write("9\t1\t5\t0\n\n9\t1\t8\t0\nnonsense\n", "rating.txt")
    assert "mc.txt is missing" in read("epinions", from_=links).provenance.notes[0]
    write("9|2|\n", "mc.txt")
    with pytest.raises(InputError, match=r'rating.txt, line 4: "nonsense"'):
        read("epinions", from_=links)
    network = read("epinions", from_=links, skip_bad_rows=True)
    assert (network.provenance.skipped, network.referral.belief[0]) == ({"bad_row": 2}, pytest.approx(1 / 3))
