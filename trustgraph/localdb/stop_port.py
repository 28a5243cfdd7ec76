"""A clean stop without a signal, since Windows has none that a detached Java would handle.

Jetty, which is Neo4j's web server, can open a port on loopback and print its number and a random key. Given that key
and the word ``exit``, it ends Java in the normal way, and so Neo4j's shutdown hook runs.
"""

import re
import socket
import sys

from trustgraph.localdb.connectors import HOST

NEEDED = sys.platform == "win32"


def options() -> list[str]:
    """For Java's command line."""
    return ["-DSTOP.PORT=0"] if NEEDED else []


def request_exit(log: str) -> bool:
    """Ask the server that wrote ``log`` to exit. False if it has no stop port."""
    port, key = (re.search(rf"^STOP\.{name}=(\w+)", log, re.MULTILINE) for name in ("PORT", "KEY"))
    if not (port and key):
        return False
    try:
        with socket.create_connection((HOST, int(port[1])), timeout=10) as connection:
            connection.sendall(f"{key[1]}\r\nexit\r\n".encode())
    except OSError:
        return False
    return True
