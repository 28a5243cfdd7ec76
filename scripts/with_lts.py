"""Run a command against a throwaway Neo4j of the 5.26 LTS line, which NEO4J_URI names to it.

    python scripts/with_lts.py [--apoc] python -m pytest

That line runs on Java 17 or 21, taken from JAVA_HOME or else from the path. --apoc installs the APOC plugin.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from trustgraph import TrustGraphError
from trustgraph.localdb import PrivateServer
from trustgraph.localdb.release import Jar, Release

_APOC_JARS = (
    Jar(
        "63b942deda37996932bbada7a4ed1c163c9f82bca35696c569ef33d3eaa3bde4",
        632958,
        "org/neo4j/procedure/apoc-core/5.26.19/apoc-core-5.26.19.jar",
    ),
    Jar(
        "b1ea58a4cf9509181fdb0130151f9b84be4169250b6fd91b998f9d0534e64096",
        388557,
        "org/neo4j/procedure/apoc-common/5.26.19/apoc-common-5.26.19.jar",
    ),
)


def install_apoc(server: PrivateServer) -> None:
    apoc = Release("apoc-5.26.19", _APOC_JARS, ())
    apoc.fetch()
    shutil.copytree(apoc.folder, server.folder / "plugins")
    # Neo4j's own start script puts the plugins on the class path too.
    class_path = os.pathsep.join(f"{folder.as_posix()}/*" for folder in (apoc.folder, server.release.folder))
    (server.folder / "conf").mkdir()
    (server.folder / "conf" / "extra.conf").write_text(f'server.jvm.additional=-cp "{class_path}"\n')


def main(command: list[str]) -> int:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=home and Path(home, "bin")) or sys.exit("Neo4j 5.26 needs Java 17 or 21.")
    release = Release.read(Path(__file__).with_name("neo4j-lts-jars.txt"), (java,))
    with tempfile.TemporaryDirectory() as folder:
        server = PrivateServer(Path(folder), release)
        try:
            if command[0] == "--apoc":
                install_apoc(server)
                command = command[1:]
            endpoint = server.start(announce=False)
            print(f"Neo4j {endpoint.version} is up at {endpoint.uri}.", file=sys.stderr)
            variables = {"URI": endpoint.uri, "USERNAME": endpoint.username, "PASSWORD": endpoint.password}
            named = {f"NEO4J_{name}": value for name, value in variables.items()} | {"NEO4J_DATABASE": "neo4j"}
            return subprocess.run(command, env=os.environ | named).returncode
        except TrustGraphError as error:
            sys.exit(str(error))
        finally:
            server.stop()


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]) if sys.argv[1:] else __doc__)
