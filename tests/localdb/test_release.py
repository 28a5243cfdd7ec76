import hashlib

import pytest

from trustgraph import DownloadError
from trustgraph.localdb.release import Jar, Release

JARS = {"org/a/1/a-1.jar": b"a" * 5000, "org/b/1/b-1.jar": b"b" * 5000}


@pytest.fixture
def release(file_server, tmp_path, monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_CACHE", str(tmp_path))
    monkeypatch.setenv("TRUSTGRAPH_MAVEN_MIRROR", file_server.url)
    file_server.files |= JARS
    return Release(
        "1.0", tuple(Jar(hashlib.sha256(data).hexdigest(), len(data), path) for path, data in JARS.items()), ()
    )


def fetched(release):
    return {file.name: file.read_bytes() for file in release.folder.glob("*.jar")}


def test_a_broken_download_is_reported_and_the_next_run_carries_on(release, file_server):
    file_server.breaks["org/b/1/b-1.jar"] = 3
    with pytest.raises(DownloadError, match=r"b-1\.jar: the transfer broke off.*Run the command again"):
        release.fetch()
    assert fetched(release) == {"a-1.jar": b"a" * 5000}
    release.fetch()
    assert fetched(release) == {"a-1.jar": b"a" * 5000, "b-1.jar": b"b" * 5000}
    assert file_server.requests.count("org/a/1/a-1.jar") == 1


def test_a_jar_with_the_wrong_checksum_is_never_kept(release, file_server):
    file_server.files["org/a/1/a-1.jar"] = b"x" * 5000
    with pytest.raises(DownloadError, match="wrong checksum"):
        release.fetch()
    assert "a-1.jar" not in fetched(release)


def test_a_jar_damaged_on_disk_is_fetched_again(release):
    release.fetch()
    (release.folder / "a-1.jar").write_bytes(b"x" * 5000)
    release.fetch()
    assert fetched(release)["a-1.jar"] == b"a" * 5000


def test_one_jars_failure_ends_the_waits_for_the_others(release, file_server):
    file_server.refusals["org/a/1/a-1.jar"] = [(429, {"Retry-After": "200"})]
    file_server.refusals["org/b/1/b-1.jar"] = [(429, {"Retry-After": "1"}), (429, {"Retry-After": "7200"})]
    with pytest.raises(DownloadError, match="a wait of 7,200 s"):
        release.fetch()
    assert file_server.requests.count("org/a/1/a-1.jar") == 1
