import os
import shutil
import tarfile
from pathlib import Path

import pytest

from tests.releases.client import connected
from tests.support import kill_server
from trustgraph.localdb import PrivateServer

RECORDS = sorted(file.parent for file in Path(__file__).parent.glob("*/surface.json"))
assert RECORDS, "no release is recorded"


@pytest.fixture(scope="module", params=RECORDS, ids=lambda folder: folder.name)
def record(request):
    """The folder of a release's record."""
    return request.param


@pytest.fixture(scope="module")
def client(record, tmp_path_factory):
    """Today's code, with its private Neo4j started on a copy of the files that the release left."""
    home, work = tmp_path_factory.mktemp("release-home"), tmp_path_factory.mktemp("release-work")
    with tarfile.open(record / "home.tar.xz") as archive:
        archive.extractall(home, filter="data")
    shutil.copytree(record / "inputs", work, dirs_exist_ok=True)
    with pytest.MonkeyPatch.context() as patch:
        for variable in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(variable)
        patch.setenv("TRUSTGRAPH_HOME", str(home))
        try:
            with connected() as client:
                patch.chdir(work)
                yield client
        finally:
            kill_server(PrivateServer(home))
