"""Run a command against a throwaway Neo4j of the 5.26 LTS line, which NEO4J_URI names to it.

    python scripts/with_lts.py python -m pytest

That line runs on Java 17 or 21, taken from JAVA_HOME or else from the path.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from trustgraph import TrustGraphError
from trustgraph.localdb import PrivateServer
from trustgraph.localdb.release import Release


def main(command: list[str]) -> int:
    home = os.environ.get("JAVA_HOME")
    java = shutil.which("java", path=home and Path(home, "bin")) or sys.exit("Neo4j 5.26 needs Java 17 or 21.")
    release = Release.read(Path(__file__).with_name("neo4j-lts-jars.txt"), (java,))
    with tempfile.TemporaryDirectory() as folder:
        server = PrivateServer(Path(folder), release)
        try:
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
