import os
import subprocess
import sys
import time
from contextlib import suppress
from itertools import count, islice

import psutil
import pytest

import trustgraph
from tests.support import ROOT, random_links, wait_until
from trustgraph import InputError, Network
from trustgraph.service.workers import in_order


def slow_square(number):
    time.sleep(0.002)
    return number * number, os.getpid()


def until_helped(results):
    """Results up to and a little beyond the first from another process."""
    seen = []
    for result in islice(results, 30_000):
        seen.append(result)
        if result[1] != os.getpid():
            return [*seen, *islice(results, 200)]
    raise AssertionError("no other process took part")


def test_results_come_in_order_as_asked_for_and_closing_ends_the_helpers():
    results = in_order(slow_square, count(), 3)
    squares, pids = zip(*until_helped(results), strict=True)
    assert list(squares) == [number * number for number in range(len(squares))]
    results.close()
    wait_until(lambda: not any(map(psutil.pid_exists, set(pids) - {os.getpid()})), 10)


def test_a_helper_that_is_killed_costs_no_result():
    results = in_order(slow_square, count(), 2)
    seen = until_helped(results)
    psutil.Process(next(pid for _, pid in seen if pid != os.getpid())).kill()
    seen += islice(results, 500)
    results.close()
    assert [square for square, _ in seen] == [number * number for number in range(len(seen))]


@pytest.mark.parametrize("threads", [0, 1], ids=["forked where possible", "started afresh"])
def test_helpers_work_and_do_not_outlive_a_parent_that_is_killed(tmp_path, threads):
    script = (
        "import threading; from tests.service.test_batch import *;"
        + "threading.Timer(60, int).start();" * threads
        + "results = in_order(slow_square, count(), 2); seen = until_helped(results);"
        "print(all(square == number**2 for number, (square, _) in enumerate(seen)), flush=True); list(results)"
    )
    environment = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(tmp_path))
    with psutil.Popen([sys.executable, "-c", script], cwd=ROOT, env=environment, stdout=subprocess.PIPE) as parent:
        in_sequence = parent.stdout.readline().strip()
        children, files = parent.children(recursive=True), list(tmp_path.iterdir())
        parent.kill()
    assert (in_sequence, bool(children)) == (b"True", True)
    assert bool(files) == (threads == 1 or sys.platform != "linux")

    def ended(process):
        with suppress(psutil.NoSuchProcess):
            return process.status() == psutil.STATUS_ZOMBIE
        return True

    wait_until(lambda: all(map(ended, children)), 20)
    assert not list(tmp_path.iterdir())


def test_a_short_job_starts_no_process():
    assert {pid for _, pid in in_order(slow_square, iter(range(5)), 4)} == {os.getpid()}


def test_two_workers_give_the_answers_of_solve():
    network = Network.from_pandas(random_links(1, 300, 3000))
    options = {"algo": "mcba", "simulations": 300, "seed": 3, "min_trust": 0.2, "avoid": [299]}
    pairs = [(source, source + 150) for source in range(149)]
    expected = [trustgraph.solve(network, *pair, **options).paths for pair in pairs]
    rows = list(trustgraph.batch(network, pairs * 15, workers=2, **options))
    assert [row.line for row in rows] == list(range(1, len(rows) + 1))
    assert [row.answer.paths for row in rows] == expected * 15


def test_a_bad_option_is_refused_at_once_and_a_bad_row_is_not():
    example = trustgraph.read("example")
    for options in ({"workers": 0}, {"avoid": "Z"}, {"algo": "shortest", "min_trust": 0.5}):
        with pytest.raises(InputError):
            trustgraph.batch(example, [("A", "M")], **options)
    rows = trustgraph.batch(example, [("E", "M"), ("a", " M "), ("a", "A"), ("A", "?")], avoid="e")
    assert [row.status for row in rows] == ["bad_row", "found", "bad_row", "unknown_name"]
