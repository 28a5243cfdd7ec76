"""The private Neo4j's settings."""

import os
import socket
from contextlib import ExitStack
from pathlib import Path

import psutil

HOST = "127.0.0.1"

_MEBIBYTE = 1 << 20


def write_settings(folder: Path, version: str, bolt_port: int, http_port: int) -> dict[str, str]:
    """Write ``neo4j.conf`` from our settings and the user's ``extra.conf``, and return them."""
    quarter_of_memory = psutil.virtual_memory().total // 4 // _MEBIBYTE
    settings = {
        "server.default_listen_address": HOST,
        "server.default_advertised_address": HOST,
        "server.bolt.listen_address": f"{HOST}:{bolt_port}",
        "server.bolt.advertised_address": f"{HOST}:{bolt_port}",
        "server.http.listen_address": f"{HOST}:{http_port}",
        "server.http.advertised_address": f"{HOST}:{http_port}",
        "dbms.usage_report.enabled": "false",
        "client.allow_telemetry": "false",
        # By default the transaction logs take 515 MB when empty, and keep up to 2 GB.
        "db.tx_log.preallocate": "false",
        "db.tx_log.rotation.size": "32M",
        "db.tx_log.rotation.retention_policy": "keep_none",
        # Recovery after a crash replays everything since the last checkpoint.
        "db.checkpoint.interval.time": "15s",
        "db.checkpoint.iops.limit": "-1",
        "server.memory.heap.max_size": f"{min(quarter_of_memory, 2048)}m",
        "server.memory.pagecache.size": f"{min(quarter_of_memory, 4096)}m",
    }
    # The 5.x line has no fleet settings, and an unknown setting stops the start.
    if not version.startswith("5."):
        settings |= {"dbms.fleet_manager.enabled": "false", "server.fleet_discovery.enabled": "false"}
        # Otherwise a stop spends most of its time waiting for connections that will not come.
        settings["internal.dbms.bolt.netty_server_shutdown_quiet_period_duration"] = "200ms"
    settings |= _read_settings(folder / "extra.conf")

    folder.mkdir(parents=True, exist_ok=True)
    lines = ["# Written at every start. Put your own settings in extra.conf, beside this file."]
    lines += [f"{key}={value}" for key, value in settings.items()]
    (folder / "neo4j.conf").write_text("\n".join(lines) + "\n", encoding="utf-8")
    return settings


def _read_settings(file: Path) -> dict[str, str]:
    lines = file.read_text(encoding="utf-8-sig").splitlines() if file.exists() else []
    pairs = (line.partition("=") for line in lines if "=" in line and not line.lstrip().startswith("#"))
    return {key.strip(): value.strip() for key, _, value in pairs}


def free_ports(*preferred: int) -> list[int]:
    """Each preferred port if it is free, else another; 0 has no preference."""
    with ExitStack() as held:
        ports = []
        for port in preferred:
            probe = held.enter_context(socket.socket())
            # On POSIX this only overlooks closed connections; on Windows it would overlook a listener.
            if os.name == "posix":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            try:
                probe.bind((HOST, port))
            except OSError:
                probe.bind((HOST, 0))
            ports.append(probe.getsockname()[1])
        return ports
