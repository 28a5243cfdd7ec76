import gzip
import hashlib

import pytest

from tests.support import closed_port
from trustgraph import DownloadError, InputError, read
from trustgraph.ingest.sources.locate import locate
from trustgraph.ingest.sources.recipes import Recipe, Source

CONTENT = b"1 2\n2 3\n"
PACKED = gzip.compress(CONTENT)


@pytest.fixture
def recipe(file_server, tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_CACHE", str(tmp_path / "cache"))
    monkeypatch.delenv("TRUSTGRAPH_DATA", raising=False)
    monkeypatch.delenv("TRUSTGRAPH_DATA_MIRROR")
    file_server.files["toy.txt.gz"] = PACKED
    source = Source("toy.txt.gz", f"{file_server.url}/toy.txt.gz", hashlib.sha256(CONTENT).hexdigest())
    return Recipe("toy", tmp_path, "", [source])


def test_a_data_set_is_downloaded_once(recipe, file_server, capsys):
    assert locate(recipe) == locate(recipe)
    assert locate(recipe)[0].read_bytes() == PACKED
    assert file_server.requests == ["toy.txt.gz"]
    assert "Downloading toy.txt.gz" in capsys.readouterr().err


def test_the_data_folder_comes_before_any_download(recipe, file_server, tmp_path, monkeypatch):
    file = tmp_path / "data" / "deep" / "toy.txt"
    file.parent.mkdir(parents=True)
    file.write_bytes(CONTENT)
    monkeypatch.setenv("TRUSTGRAPH_DATA", str(tmp_path / "data"))
    assert (locate(recipe), file_server.requests) == ((file, []), [])
    file.write_bytes(b"1 2\n")
    assert "differs from the published file" in locate(recipe)[1][0]


def test_a_broken_transfer_is_tried_again_and_a_damaged_copy_fetched_again(recipe, file_server):
    file_server.breaks["toy.txt.gz"] = 1
    file, _ = locate(recipe)
    file.write_bytes(PACKED[:10])
    assert locate(recipe)[0].read_bytes() == PACKED
    assert len(file_server.requests) == 3


def test_a_download_with_the_wrong_checksum_is_not_kept(recipe, file_server, tmp_path):
    file_server.files["toy.txt.gz"] = gzip.compress(b"1 3\n")
    with pytest.raises(DownloadError, match="wrong checksum"):
        locate(recipe)
    assert not list(tmp_path.rglob("toy.txt*"))


def test_the_next_source_stands_in_for_a_lost_one_and_says_so(recipe, file_server, capsys):
    file_server.files = {"other.txt": b"5 6\n"}
    recipe.sources.append(Source("other.txt", f"{file_server.url}/other.txt", note="Another snapshot."))
    file, notes = locate(recipe)
    assert (file.read_bytes(), notes) == (b"5 6\n", ["Another snapshot."])
    assert "404 Not Found). Trying other.txt instead. Another snapshot." in capsys.readouterr().err


def test_offline_the_error_names_the_file_and_a_place_for_it_that_works(recipe, tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_DATA_MIRROR", f"http://127.0.0.1:{closed_port()}")
    with pytest.raises(DownloadError) as raised:
        locate(recipe)
    [folder] = (tmp_path / "cache" / "recipes").iterdir()
    assert f"Get toy.txt.gz from {recipe.sources[0].url} and put it in {folder}" in str(raised.value)
    (folder / "toy.txt.gz").write_bytes(PACKED)
    assert locate(recipe) == (folder / "toy.txt.gz", [])


def test_a_recipes_credentials_are_sent_but_never_shown_or_stored(recipe, file_server, write, cli):
    url = recipe.sources[0].url.replace("//", "//ann:s3cret@")
    file = write(f'[[source]]\nfile = "toy.txt.gz"\nurl = "{url}"\nsha256 = "00"', "toy.toml")
    damaged = cli("load", file, "--dry-run", "--debug")
    assert "wrong checksum" in damaged.err
    with pytest.raises(InputError, match="no file or data set") as mistaken:
        read(url)
    file.write_text(file.read_text().replace('"00"', '""'))
    assert "s3cret" not in damaged.err + str(mistaken.value) + repr(read(file).provenance)
    assert set(file_server.authorizations) == {"Basic YW5uOnMzY3JldA=="}
