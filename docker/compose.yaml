# A throwaway Neo4j for the tests, and trustgraph in a container beside it. See docs/development.md.
name: trustgraph

services:
  neo4j:
    image: neo4j:5.26.30-community
    # Other ports than Neo4j's own, so that a server already on this machine is not in the way.
    ports:
      - "127.0.0.1:17687:7687"
      - "127.0.0.1:17474:7474"
    environment:
      NEO4J_AUTH: neo4j/trustgraph-test
      # A setting's dots become underscores here, and its underscores are doubled.
      NEO4J_server_bolt_advertised__address: 127.0.0.1:17687
      NEO4J_server_http_advertised__address: 127.0.0.1:17474
      NEO4J_dbms_usage__report_enabled: "false"
      NEO4J_client_allow__telemetry: "false"
      NEO4J_db_tx__log_preallocate: "false"
      NEO4J_server_memory_heap_max__size: 2g
      NEO4J_server_memory_pagecache_size: 1g
    healthcheck:
      test: ["CMD", "cypher-shell", "-u", "neo4j", "-p", "trustgraph-test", "RETURN 1"]
      interval: 5s
      timeout: 20s
      retries: 30
      start_period: 10s

  trustgraph:
    profiles: [app]
    build:
      context: ..
      dockerfile: docker/Dockerfile
    depends_on:
      neo4j:
        condition: service_healthy
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: trustgraph-test
      # Links are opened outside the container, so they need the published addresses.
      TRUSTGRAPH_BROWSER_URL: http://127.0.0.1:17474/browser/?dbms=bolt://neo4j@127.0.0.1:17687
