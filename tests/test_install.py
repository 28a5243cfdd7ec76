"""An installed copy, far from this checkout, finds its recipes and its Cypher."""

import json
import os
import subprocess
import sys

import pytest

from tests.support import ROOT

PIP = [sys.executable, "-m", "pip", "--quiet"]
OFFLINE = ["--no-deps", "--no-build-isolation", "--no-index"]


@pytest.mark.parametrize("way", ["wheel", "git"])
def test_an_installed_copy_runs_the_demo_and_announces_its_one_compile(way, name, tmp_path):
    if way == "wheel":
        subprocess.run([*PIP, "wheel", *OFFLINE, "--wheel-dir", tmp_path, ROOT], check=True)
        source = next(tmp_path.glob("trustgraph_paths-*.whl"))
    elif (ROOT / ".git").exists():
        source = f"git+{ROOT.as_uri()}"
    else:
        pytest.skip("this is not a git checkout")
    site = tmp_path / "site"
    subprocess.run([*PIP, "install", *OFFLINE, "--target", site, source], check=True)

    def run(*arguments):
        environment = os.environ | {"PYTHONPATH": str(site)}
        environment.pop("NUMBA_CACHE_DIR", None)
        return subprocess.run(
            [sys.executable, *arguments], cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    assert run("-c", "from trustgraph import locations; print(locations.shipped('cypher'))").stdout.startswith(
        str(site)
    )
    if way == "git":
        # The same files, so compiling them again would show nothing more.
        assert "13 participants" in run("-m", "trustgraph", "load", "example", "--dry-run").stdout
        assert isinstance(json.loads(run("-m", "trustgraph", "networks", "--format", "json").stdout), list)
        return
    first, second = (run("-m", "trustgraph", "demo", "--network", name) for _ in range(2))
    assert first.stdout.startswith("Trust: the risk that A would rate M badly")
    assert "In the best case, A reaches M through E and F." in first.stdout
    assert ("Compiling" in first.stderr, "Compiling" in second.stderr) == (True, False)

    # What was compiled holds helpers from other files, so an update to one of those must discard it.
    assert list(site.rglob("exact._search*.nbi"))
    (site / "trustgraph" / "solvers" / "podium.py").touch()
    run("-c", "import trustgraph.solvers.algorithms.exact")
    assert not list(site.rglob("exact._search*.nbi"))
