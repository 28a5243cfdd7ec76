"""Record what a release stores and answers, in tests/releases/COMMIT, for the tests of compatibility.

    python scripts/record_release.py COMMIT

The commit's own code runs, with this environment's packages and a private Neo4j in a temporary folder.
"""

import getpass
import io
import lzma
import os
import shutil
import socket
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def main(revision: str) -> None:
    commit = _git("rev-parse", "--short=7", "--verify", f"{revision}^{{commit}}").decode().strip()
    target = ROOT / "tests" / "releases" / commit
    if target.exists():
        sys.exit(f"{target} exists. To record that release again, delete it first.")
    with tempfile.TemporaryDirectory() as folder:
        code, home, work, record = (Path(folder, name).resolve() for name in ("code", "home", "work", "record"))
        # Without its tests, so that `tests.releases` is this checkout's.
        with tarfile.open(fileobj=io.BytesIO(_git("archive", commit, ":!tests"))) as archive:
            archive.extractall(code, filter="data")
        work.mkdir()
        environment = {name: value for name, value in os.environ.items() if not name.startswith("NEO4J_")}
        environment |= {"PYTHONPATH": f"{code}{os.pathsep}{ROOT}", "TRUSTGRAPH_HOME": str(home)}
        command = [sys.executable, "-m", "tests.releases.record", str(code), str(record)]
        if subprocess.run(command, cwd=work, env=environment).returncode:
            sys.exit(f"Could not record {commit}.")
        _refuse_local_names(record, [Path(folder).name, str(ROOT), sys.prefix, str(Path.home())])
        shutil.copytree(record, target)
    print(f"Recorded {commit} in {target}.")


def _git(*arguments: str) -> bytes:
    ran = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE)
    return sys.exit(ran.returncode) if ran.returncode else ran.stdout


def _refuse_local_names(record: Path, paths: list[str]) -> None:
    """The record is published, so it must not name this machine, its user or its folders."""
    # Shorter names occur by chance.
    names = [name for name in (*paths, socket.gethostname(), getpass.getuser()) if len(name) > 4]
    for file in filter(Path.is_file, record.rglob("*")):
        content = lzma.decompress(file.read_bytes()) if file.suffix == ".xz" else file.read_bytes()
        if found := [name for name in names if name.encode() in content]:
            sys.exit(f"{file.name} contains {', '.join(found)}. Nothing was recorded.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(sys.argv[1])
