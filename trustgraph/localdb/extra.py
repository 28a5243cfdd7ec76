"""The user's own settings, in ``extra.conf``."""

from dataclasses import dataclass
from pathlib import Path

from trustgraph import progress
from trustgraph.errors import DatabaseError
from trustgraph.localdb.properties import read_properties

JVM_ADDITIONAL = "server.jvm.additional"
TLS_LEVEL = "server.bolt.tls_level"
_TLS_POLICY = "dbms.ssl.policy.bolt"
_DEFAULT_DATABASE = "initial.dbms.default_database"

# Neo4j still accepts its 4.x names, but not over a current name. These are the ones that we read or set.
_OLD_NAMES = {
    "dbms.default_database": _DEFAULT_DATABASE,
    **{
        f"dbms.connector.{connector}.{name}": f"server.{connector}.{name}"
        for connector in ("bolt", "http", "https")
        for name in ("enabled", "listen_address", "advertised_address", "tls_level")
    },
    **{
        f"dbms.{name}": f"server.{name}"
        for name in (
            *("default_listen_address", "default_advertised_address", "directories.data", "jvm.additional"),
            *("memory.heap.initial_size", "memory.heap.max_size", "memory.pagecache.size"),
        )
    },
    **{
        f"dbms.{name}": f"db.{name}"
        for name in (
            *("tx_log.preallocate", "tx_log.rotation.size", "tx_log.rotation.retention_policy"),
            *("checkpoint.interval.time", "checkpoint.iops.limit"),
        )
    },
}
_LAUNCHER_ONLY = ("server.logs.gc.", "server.directories.lib", "server.directories.neo4j_home", "server.windows_")


@dataclass(frozen=True)
class Extra:
    file: Path
    settings: dict[str, str]
    """Where a name is repeated, the last value."""
    jvm_additional: list[str]
    """Every value of the one setting whose repeats add up."""

    @classmethod
    def read(cls, file: Path) -> "Extra":
        """Read the file, if there is one, and refuse what would keep trustgraph out of its database."""
        found = read_properties(file) if file.exists() else ()
        pairs = [(_OLD_NAMES.get(name, name), value) for name, value in found]
        extra = cls(file, dict(pairs), [value for name, value in pairs if name == JVM_ADDITIONAL])
        extra._check()
        return extra

    def has(self, name: str, word: str) -> bool:
        """Whether a switch or a choice is set to ``word``, in any case."""
        return self.settings.get(name, "").lower() == word

    def directory(self, name: str, default: str = "") -> Path:
        """The folder that Neo4j makes of a setting. It turns each é, for example, into a subfolder /u00E9."""
        value = self.settings.get(name, default)
        return self.file.parent.parent / "".join(char if char.isascii() else f"/u{ord(char):04X}" for char in value)

    def error(self, name: str, problem: str) -> DatabaseError:
        return DatabaseError(f"{self.file}: {name} {problem}")

    def _check(self) -> None:
        if self.has("server.bolt.enabled", "false"):
            raise self.error("server.bolt.enabled", "is false, but trustgraph connects by Bolt. Remove the setting.")
        if _DEFAULT_DATABASE in self.settings and not self.has(_DEFAULT_DATABASE, "neo4j"):
            raise self.error(_DEFAULT_DATABASE, 'must be "neo4j", where trustgraph keeps its data. Remove the setting.')
        if self.has(TLS_LEVEL, "required"):
            if not self.has(f"{_TLS_POLICY}.enabled", "true"):
                raise self.error(TLS_LEVEL, f"is REQUIRED, which needs a certificate and {_TLS_POLICY}.enabled=true.")
            if self.has(f"{_TLS_POLICY}.client_auth", "require"):
                raise self.error(
                    f"{_TLS_POLICY}.client_auth", "is REQUIRE, but trustgraph has no client certificate. Use OPTIONAL."
                )
        for name, value in self.settings.items():
            if name.startswith(_LAUNCHER_ONLY):
                progress.say(f"{self.file}: {name} is ignored, because only Neo4j's own start script reads it.")
            # A folder that is in use under its garbled name may stay so.
            elif name.startswith("server.directories.") and not value.isascii() and not self.directory(name).exists():
                raise self.error(name, f"must be in ASCII, or Neo4j would use {self.directory(name)} instead.")
