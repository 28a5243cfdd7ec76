import threading
import traceback

import pytest

from tests.support import closed_port
from trustgraph import DownloadError
from trustgraph.download import download, without_credentials

NOON = "Sun, 06 Nov 1994 12:00:00 GMT"


class Waits(threading.Event):
    """Notes each wait, and does not sit it out."""

    def __init__(self):
        super().__init__()
        self.seconds = []

    def wait(self, timeout=None):
        self.seconds.append(timeout)
        return False


@pytest.mark.parametrize(
    ("status", "headers", "seconds"),
    [
        (429, {"Retry-After": "90"}, 90),
        (503, {"Retry-After": "Sun, 06 Nov 1994 12:02:00 GMT", "Date": NOON}, 120),
        (429, {"Retry-After": "Sun Nov  6 12:00:07 1994", "Date": NOON}, 7),
        (429, {"Retry-After": "soon"}, 5),
        (429, {}, 5),
    ],
)
def test_a_busy_server_gets_the_time_that_it_asks_for(file_server, tmp_path, capsys, status, headers, seconds):
    file_server.files["a"], file_server.refusals["a"], waits = b"content", [(status, headers)] * 4, Waits()
    download(f"{file_server.url}/a", tmp_path / "a", cancelled=waits)
    assert ((tmp_path / "a").read_bytes(), waits.seconds) == (b"content", [seconds] * 4)
    assert f"Waiting {seconds} s" in capsys.readouterr().err


@pytest.mark.parametrize(("wait", "error", "requests"), [("86400", "a wait of 86,400 s", 1), (NOON, "429", 6)])
def test_an_absurd_wait_and_endless_waits_are_refused(file_server, tmp_path, wait, error, requests):
    file_server.refusals["a"] = [(429, {"Retry-After": wait})] * 20
    with pytest.raises(DownloadError, match=error):
        download(f"{file_server.url}/a", tmp_path / "a", cancelled=Waits())
    assert len(file_server.requests) == requests


@pytest.mark.parametrize(
    "url",
    [
        "http://ann:s3cret@{open}/missing",
        "http://ann:s3cret@{open}/busy",
        "http://s3cret@{closed}/a",
        "http://ann:s3cret@s3cret@{closed}/a",
        "http://ann:s3cret/s3cret@{closed}/a",
        "http://ann:s3cret#s3cret@{closed}/a",
        "htp://ann:s3cret@{closed}/a",
        "ann:s3cret@{closed}/a",
    ],
)
def test_credentials_are_in_no_message_or_traceback(file_server, tmp_path, capsys, url):
    file_server.refusals["busy"] = [(429, {"Retry-After": "1"})]
    url = url.format(open=f"127.0.0.1:{file_server.server_port}", closed=f"127.0.0.1:{closed_port()}")
    with pytest.raises(DownloadError, match=r"\*\*\*@127\.0\.0\.1") as raised:
        download(url, tmp_path / "a", cancelled=Waits())
    assert "s3cret" not in "".join(traceback.format_exception(raised.value)) + capsys.readouterr().err
    assert set(file_server.authorizations) <= {"Basic YW5uOnMzY3JldA=="}


def test_an_at_sign_in_a_path_is_no_credential():
    assert without_credentials("https://example.org/data@1.0/a.csv") == "https://example.org/data@1.0/a.csv"
