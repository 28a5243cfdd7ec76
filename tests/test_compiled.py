"""Kernels in an installation that cannot be written to."""

import os
import shutil
import subprocess
import sys

import pytest

from tests.support import ROOT

KERNEL = """
from trustgraph.compiled import kernel

@kernel
def double(number):
    return 2 * number
"""


@pytest.mark.parametrize(("cache", "often"), [("cache", "once."), ("file/cache", "on every run")])
def test_without_numbas_folders_our_cache_is_used_and_without_that_none(tmp_path, cache, often):
    package = shutil.copytree(
        ROOT / "trustgraph", tmp_path / "trustgraph", ignore=shutil.ignore_patterns("__pycache__")
    )
    (package / "solvers" / "toy.py").write_text(KERNEL)
    # Not even root can make a folder where a file is, or under one.
    (package / "solvers" / "__pycache__").touch()
    (tmp_path / "file").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "file" / "folder"))
    ran = subprocess.run(
        [sys.executable, "-c", "from trustgraph.solvers.toy import double; print(double(21))"],
        cwd=tmp_path,
        env=os.environ | blocked | {"TRUSTGRAPH_CACHE": str(tmp_path / cache)},
        capture_output=True,
        text=True,
    )
    assert (ran.stdout, often in ran.stderr) == ("42\n", True), ran.stderr
    assert bool(list(tmp_path.glob("cache/numba/*/toy.double-*.nbi"))) == (cache == "cache")
