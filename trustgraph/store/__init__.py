"""The only code that talks to Neo4j. Its statements are the files in ``cypher/``."""
