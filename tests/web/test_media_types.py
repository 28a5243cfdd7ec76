import mimetypes

from fastapi.responses import FileResponse

from tests.support import ROOT
from trustgraph.web.app import create_app


def test_the_pages_files_keep_their_types_whatever_the_system_says(monkeypatch):
    files = list((ROOT / "trustgraph" / "web" / "page").iterdir())
    mimetypes.init()
    for file in files:
        monkeypatch.setitem(mimetypes.types_map, file.suffix, "text/plain")
    assert FileResponse(files[0]).media_type == "text/plain"
    create_app(None)
    assert {file.suffix: FileResponse(file).media_type for file in files} == {
        ".html": "text/html",
        ".css": "text/css",
        ".js": "text/javascript",
        ".svg": "image/svg+xml",
    }
