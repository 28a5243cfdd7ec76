"""Every error that trustgraph raises on purpose. A message says what, where, and what to do next."""


class TrustGraphError(Exception):
    """The root of trustgraph's errors."""


class InputError(TrustGraphError, ValueError):
    """A file, name or option cannot be used as given."""


class UnknownNameError(InputError):
    """No participant, network or saved path has that name."""

    likeness = 0.0
    """How like it the nearest known name is, from 0 to 1."""


class UnavailableError(TrustGraphError):
    """Something outside this process cannot be had."""


class DatabaseError(UnavailableError):
    """Neo4j cannot be started, reached or used."""


class UnknownOutcomeError(DatabaseError):
    """Neo4j went away during a write, which may or may not have been made. Repeating the call is safe."""

    write_id: str | None = None
    """The id that the caller gave the write, if any."""

    def __str__(self) -> str:
        return (
            f"{super().__str__()} The outcome is unknown: it was made whole, or not at all. "
            "Repeat it as it was, once Neo4j works again; it will not be applied twice."
        )


class DownloadError(UnavailableError):
    """A file cannot be fetched, or did not arrive intact."""
