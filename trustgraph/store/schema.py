"""Our indexes and constraints."""

from trustgraph import locations
from trustgraph.errors import DatabaseError
from trustgraph.store.connection import Connection


def ensure(connection: Connection) -> None:
    # Even IF NOT EXISTS would wait for the locks of a load that is under way.
    present = connection.fetch("schema_present")[0]["names"]
    for file in sorted((locations.shipped("cypher") / "schema").glob("*.cypher")):
        if file.stem not in present:
            try:
                connection.change(f"schema/{file.stem}")
                connection.fetch("schema_await", name=file.stem)
            except DatabaseError as error:
                # Another command made it at the same moment, or the user has the same index under another name.
                if not any(word in str(error) for word in ("AlreadyExists", "IndexNotFound")):
                    raise
