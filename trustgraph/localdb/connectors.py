"""Where the private Neo4j listens, and how to reach it there."""

import ipaddress
import os
import re
import socket
from contextlib import ExitStack
from typing import NamedTuple

from trustgraph import progress
from trustgraph.localdb.extra import TLS_LEVEL, Extra

HOST = "127.0.0.1"

_DEFAULT_HOST = "server.default_listen_address"
_STANDARD_PORTS = {"bolt": 7687, "http": 7474, "https": 7473}
_WILDCARDS = {"0.0.0.0": HOST, "::": "::1"}
# As in Neo4j, an IPv6 host needs no brackets where a port follows it.
_ADDRESS_FORMS = (
    r"\[([^\s\]]+)\](?::(\d+))?",
    r"([\w.-]*)(?::(\d+))?",
    r"([\w:%]*(?:\w|::)):(\d+)",
    r"([\w%]*:[\w%]*:[\w:%]*)()",
)


class Address(NamedTuple):
    host: str
    port: int
    """0 stands for any free port."""

    def __str__(self) -> str:
        return f"[{self.host}]:{self.port}" if ":" in self.host else f"{self.host}:{self.port}"

    @property
    def reachable(self) -> "Address":
        """What a client on this machine connects to."""
        return self._replace(host=_WILDCARDS.get(self.host, self.host))

    @property
    def is_loopback(self) -> bool:
        try:
            return ipaddress.ip_address(self.host).is_loopback
        except ValueError:
            return self.host.lower() == "localhost"


Connectors = dict[str, Address]
"""The listen address of ``bolt``, and of ``http`` and ``https`` where they are on."""


def wanted_connectors(extra: Extra) -> Connectors:
    """What the settings ask for. By default, that is Bolt and HTTP on any free ports of loopback."""
    default = _parse(extra, _DEFAULT_HOST, Address(HOST, 0))
    if default.port:
        raise extra.error(_DEFAULT_HOST, "takes no port. Give ports in server.bolt.listen_address and the like.")
    if not default.is_loopback and extra.has("dbms.security.auth_enabled", "false"):
        raise extra.error(
            _DEFAULT_HOST, "would let other machines in with no password. Remove it or dbms.security.auth_enabled."
        )
    enabled = {
        "bolt": True,
        "http": not extra.has("server.http.enabled", "false"),
        "https": extra.has("server.https.enabled", "true"),
    }
    connectors = {}
    for name in filter(enabled.get, enabled):
        # HTTPS, and an address that names only a host, have the port that they have in any Neo4j.
        port = _STANDARD_PORTS[name] if name == "https" or _setting(name) in extra.settings else 0
        connectors[name] = address = _parse(extra, _setting(name), Address(default.host, port))
        if not address.is_loopback:
            progress.say(f"Other machines can reach Neo4j's {name} port at {address.host}, as {extra.file} asks.")
    return connectors


def choose_ports(extra: Extra, wanted: Connectors, preferred: dict[str, int]) -> Connectors:
    """Check that the fixed ports are free. Each other connector gets its preferred port if that is free, else any."""
    chosen: Connectors = {}
    with ExitStack() as held:

        def bind(address: Address) -> Address:
            if address in chosen.values():
                raise OSError("another connector has that address")
            family, *_, target = socket.getaddrinfo(*address, type=socket.SOCK_STREAM)[0]
            probe = held.enter_context(socket.socket(family))
            # On POSIX this only overlooks closed connections; on Windows it would overlook a listener.
            if os.name == "posix":
                probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
            probe.bind(target)
            return address._replace(port=probe.getsockname()[1])

        for name, address in sorted(wanted.items(), key=lambda item: not item[1].port):
            for port in [address.port] if address.port else [preferred.get(name, 0), 0]:
                try:
                    chosen[name] = bind(address._replace(port=port))
                    break
                except (OSError, UnicodeError) as error:
                    problem = getattr(error, "strerror", None) or error
            else:
                given = _DEFAULT_HOST in extra.settings and _setting(name) not in extra.settings and not address.port
                raise extra.error(
                    _DEFAULT_HOST if given else _setting(name), f"cannot be {address}: {problem}. Choose another."
                )
    return chosen


def connector_settings(extra: Extra, connectors: Connectors) -> dict[str, str]:
    """Each listen address in full, and the advertised address that goes with it unless the user gave one."""
    settings = {}
    for name, address in connectors.items():
        advertised = f"server.{name}.advertised_address"
        own_host = "server.default_advertised_address" in extra.settings
        settings[_setting(name)] = str(address)
        settings[advertised] = extra.settings.get(
            advertised, f":{address.port}" if own_host else str(address.reachable)
        )
    return settings


def bolt_uri(extra: Extra, connectors: Connectors) -> str:
    # We started this server ourselves, so its certificate need not be signed by an authority.
    scheme = "bolt+ssc" if extra.has(TLS_LEVEL, "required") else "bolt"
    return f"{scheme}://{connectors['bolt'].reachable}"


def browser_url(connectors: Connectors) -> str:
    """Empty if both HTTP and HTTPS are off."""
    return next(
        (f"{name}://{connectors[name].reachable}/browser/" for name in ("http", "https") if name in connectors), ""
    )


def _setting(connector: str) -> str:
    return f"server.{connector}.listen_address"


def _parse(extra: Extra, name: str, default: Address) -> Address:
    """``host:port``, ``host`` or ``:port``. What is left out comes from ``default``."""
    text = extra.settings.get(name, "")
    match = next(filter(None, (re.fullmatch(form, text) for form in _ADDRESS_FORMS)), None)
    # Java would take a bare number for a host's address.
    if not match or text.isdigit() or int(match[2] or 0) > 65535:
        raise extra.error(name, f'is "{text}", which is not an address such as localhost:7687, [::1]:7687 or :7687.')
    return Address(match[1] or default.host, int(match[2] or default.port))
