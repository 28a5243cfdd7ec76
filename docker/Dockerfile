# The trustgraph command, for use with a Neo4j that NEO4J_URI names. Build from the project's root:
#     docker build -f docker/Dockerfile -t trustgraph .
FROM python:3.12-slim-bookworm

COPY pyproject.toml README.md LICENSE /src/
COPY cypher /src/cypher
COPY loaders /src/loaders
COPY trustgraph /src/trustgraph
# Pictures need a font, and LightGBM needs OpenMP.
RUN apt-get update && apt-get install -y --no-install-recommends fontconfig fonts-dejavu-core libgomp1 \
    && rm -r /var/lib/apt/lists
RUN pip install --no-cache-dir "/src[serve]" && rm -r /src && useradd --create-home trustgraph

USER trustgraph
WORKDIR /home/trustgraph
# A container forgets what it compiles, so the solvers are compiled into the image, for any processor.
# Numba reads only a cache that it can write, so that is opened to whichever user `docker run --user` names.
ENV NUMBA_CPU_NAME=generic HOME=/home/trustgraph
RUN python -c "import trustgraph; from trustgraph.solvers.registry import ALGORITHMS; \
from trustgraph.metrics.registry import METRICS; example = trustgraph.read('example'); \
[trustgraph.solve(example, 'A', 'M', algo=name) for name in ALGORITHMS]; \
[trustgraph.rank(example, 'A', metric=name) for name in ('path', *METRICS) if name != 'learned']" \
    && chmod -R a+rwX /home/trustgraph

ENTRYPOINT ["trustgraph"]
CMD ["--help"]
