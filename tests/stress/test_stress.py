"""All operations at once, under faults, on a private Neo4j. benchmarks/stress.py is the long form."""

from tests.stress import plans
from tests.stress.faults import CLIENT_KILLS, CUTS, SERVER_KILL
from tests.stress.run import run
from tests.stress.workload import READS, WRITES
from tests.support import kill_server
from trustgraph.localdb import PrivateServer


def test_no_read_is_torn_and_no_write_lost_or_doubled_under_cuts_and_kills(tmp_path):
    server = PrivateServer(tmp_path)
    try:
        history, violations = run(server, tmp_path, seed=5, plan=plans.short)
    finally:
        kill_server(server)
    assert not violations, "\n".join(f"{kind}: {detail}" for kind, detail in violations[:10])
    assert {call.operation for call in history.calls if not call.failed} == {*WRITES, *READS}
    assert {fault.kind for fault in history.faults} == set(map(str, [*CUTS, *CLIENT_KILLS, SERVER_KILL]))
