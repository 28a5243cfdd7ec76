"""The `Database` class. Its methods are in a file for each subject."""

from trustgraph.service.database.networks import NetworkMethods
from trustgraph.service.database.questions import QuestionMethods
from trustgraph.service.database.saved_paths import SavedPathMethods


class Database(QuestionMethods, NetworkMethods, SavedPathMethods):
    """A connection to Neo4j, from `trustgraph.connect`. Threads may share it.

    Use it in a ``with`` block, or `close` it. A question goes to the given ``network``, or else to the latest one that
    holds the names.
    """
