"""Write the list of jars that make up a Neo4j Community server, as Maven resolves it.

    python scripts/pin_neo4j.py 2026.08.1 trustgraph/localdb/neo4j-jars.txt
    python scripts/pin_neo4j.py 5.26.30 scripts/neo4j-lts-jars.txt

Needs ``mvn``. Resolving at run time instead would be slow, and could choose other versions.
"""

import hashlib
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

BROWSER_VERSION = "5.24.0"
POM = """<project>
  <modelVersion>4.0.0</modelVersion><groupId>pin</groupId><artifactId>pin</artifactId><version>1</version>
  <dependencies>
    <dependency><groupId>org.neo4j</groupId><artifactId>neo4j</artifactId><version>{server}</version></dependency>
    <dependency>
      <groupId>org.neo4j.client</groupId><artifactId>neo4j-browser</artifactId><version>{browser}</version>
    </dependency>
  </dependencies>
</project>"""


def main(version: str, output: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "pom.xml").write_text(POM.format(server=version, browser=BROWSER_VERSION))
        options = ["-DincludeScope=runtime", "-Dmdep.useRepositoryLayout=true", "-DoutputDirectory=jars"]
        maven = shutil.which("mvn") or sys.exit("mvn is not installed.")
        subprocess.run([maven, "-B", "-q", "dependency:copy-dependencies", *options], cwd=folder, check=True)
        root = Path(folder, "jars")
        lines = [
            f"{hashlib.sha256(jar.read_bytes()).hexdigest()} {jar.stat().st_size} {jar.relative_to(root).as_posix()}"
            for jar in sorted(root.rglob("*.jar"))
        ]
    header = f"# Neo4j {version}\n# Written by scripts/pin_neo4j.py: SHA-256, bytes, path in a Maven repository.\n"
    Path(output).write_text(header + "\n".join(lines) + "\n")


if __name__ == "__main__":
    main(*sys.argv[1:])
