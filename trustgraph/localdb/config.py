"""The private Neo4j's settings: ours, overridden by the user's."""

import psutil

from trustgraph.localdb.connectors import HOST, Connectors, connector_settings
from trustgraph.localdb.extra import JVM_ADDITIONAL, Extra
from trustgraph.localdb.properties import format_properties

_MEBIBYTE = 1 << 20


def default_heap() -> int:
    """In bytes."""
    return min(_quarter_of_memory(), 2048) * _MEBIBYTE


def write_settings(extra: Extra, version: str, connectors: Connectors) -> None:
    """Write ``neo4j.conf`` beside ``extra.conf``."""
    settings = {
        "server.default_listen_address": HOST,
        "server.default_advertised_address": HOST,
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        # By default the transaction logs take 515 MB when empty, and keep up to 2 GB.
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.size": "32M",
        "db.tx_log.rotation.retention_policy": "keep_none",
        # Recovery after a crash replays everything since the last checkpoint.
        "db.checkpoint.interval.time": "15s",
        "db.checkpoint.iops.limit": "-1",
        # Neo4j would plan a statement again for each size of its lists and texts, which takes longer than a query.
        "internal.cypher.use_parameter_size": "false",
        "server.memory.pagecache.size": f"{min(_quarter_of_memory(), 4096)}m",
    }
    # The 5.x line has no fleet settings, and an unknown setting stops the start.
    if not version.startswith("5."):
        settings |= {"dbms.fleet_manager.enabled": "false", "server.fleet_discovery.enabled": "false"}
        # Otherwise a stop spends most of its time waiting for connections that will not come.
        settings["internal.dbms.bolt.netty_server_shutdown_quiet_period_duration"] = "200ms"
    settings |= extra.settings | connector_settings(extra, connectors)
    # Java gets these on its command line.
    settings.pop(JVM_ADDITIONAL, None)

    extra.file.parent.mkdir(parents=True, exist_ok=True)
    heading = "# Written at every start. Put your own settings in extra.conf, beside this file.\n"
    extra.file.with_name("neo4j.conf").write_text(heading + format_properties(settings.items()), encoding="ascii")


def _quarter_of_memory() -> int:
    """In mebibytes."""
    return psutil.virtual_memory().total // 4 // _MEBIBYTE
