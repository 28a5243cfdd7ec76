"""What a release is asked. A record holds its own questions, so a change here affects only later records."""

import json
import shlex
from urllib.parse import urlencode

from trustgraph.explainers.registry import METHODS
from trustgraph.metrics.registry import METRICS
from trustgraph.solvers.registry import ALGORITHMS

QUALITIES = {"min_trust": 0.1, "min_intimacy": 0.01, "min_role": 0.2, "weights": "0.6,0.2,0.2", "attenuation": 1.5}
SEARCH = {"max_hops": 5, "avoid": ["G"], "timeout": 9}
SAMPLING = {"seed": 3, "simulations": 50, "candidates": 2}
SCORING = {"metric": "certprop", "strategy": "fixed", "budget": 100, "seed": 3, **SEARCH}

LINKS = (
    "MATCH (a {network: 'shop'})-[r]->(b) "
    "RETURN a.name, a.role, b.name, type(r), r{.*, saved_at: r.saved_at IS NOT NULL} AS properties "
    "ORDER BY a.name, b.name, type(r), r.path_id"
)
OWN_DATA = "MATCH (p)-[r:WORKS_AT]->(c:Company) RETURN labels(p), p.network, p.name, r.since, c.name"
NODES = (
    "MATCH (n:Participant|FormerParticipant|DetachedParticipant|TrustNetwork|TrustModel|TrustVersion) "
    "RETURN labels(n)[0] AS label, n.network AS network, count(*) AS count ORDER BY label, network"
)


def reading(db):
    """Questions that leave the database as it is."""
    yield from _about_stored(db)
    yield from _with_every_method()
    yield from _with_every_option()
    yield from _about_files()
    yield from _about_python_objects()
    yield from _refused()
    yield from _of("command", "db start", "db status", "db env", "db browser --no-open")
    yield "command", "evaluate accuracy --network market --quick --metric tidaltrust --out accuracy"
    yield from _of(
        "route",
        "GET /health",
        "GET /api/view/query?source=A&target=M&upright=true",
        "GET /api/view/explain?source=A&target=M",
        'POST /api/rank {"source": "A", "among": ["K", "M"]}',
        'POST /api/batch {"pairs": [{"source": "A", "target": "M"}, {"source": "A", "target": "nobody"}]}',
    )
    # A model that was trained again would have a new time.
    yield from _of("cypher", "MATCH (m:TrustModel) RETURN m.fingerprint, toString(m.trained_at)", LINKS, OWN_DATA)


def writing(db):
    """Questions that change the database, in order, until it has no network left."""
    fresh, other = [path.path_id for path in db.paths(network="example") if path.kind == "path"][:2]
    # These were saved by the release, and must not be saved a second time.
    yield from _of("command", "query A M --top 3", "explain A M", "paths list --network example")
    yield from _of(
        "route",
        'POST /api/query {"source": "ann", "target": "dan", "algo": "max-trust"}',
        'POST /api/explain {"source": "ann", "target": "dan"}',
        'PUT /api/links {"source": "bob", "target": "dan", "positive": 3, "negative": 1}',
        "DELETE /api/links?source=cat&target=eve&kind=referral",
        f"DELETE /api/paths/{other}",
    )
    yield from _of(
        "command",
        "link set ann dan --kind functional --trust 0.2 --sign -1",
        "link delete eve dan",
        "load shop-later.csv --append --network shop",
        f"paths delete {fresh}",
    )
    yield from _of(
        "python",
        "db.set_link('gus', 'ann', network='shop', kind='referral', rating=4, scale='1..5', intimacy=0.3)",
        "db.set_link('gus', 'bob', positive=1, negative=4, sign=-1)",
        "db.set_link('gus', 'cat', trust=0.9)",
        "db.delete_link('gus', 'bob', network='shop', kind='functional')",
        "db.batch([('bob', 'gus')], network='shop', save=True, workers=1)",
        "db.network('shop')",
    )
    yield "cypher", LINKS
    yield from _of(
        "command",
        # The same content is recognised by its stored fingerprint. This load also clears the leftovers.
        "load club-replace.csv --network club",
        "load club.csv",
        "load club.csv --replace",
        "paths list --network club",
        "paths delete --stale --network club",
        "load shop.csv --network unfinished",
        "demo",
    )
    yield from _of(
        "python",
        "db.load('shop.csv', network='shop', replace=True)",
        "db.load('shop-append.csv', network='shop', append=True)",
        "db.network('shop')",
        "db.delete_paths(*db.paths(network='shop', limit=1))",
    )
    yield "cypher", NODES
    yield "python", "db.drop('unfinished')"
    yield from (("command", f"drop {shlex.quote(info.network)}") for info in db.networks())
    yield "command", "networks"
    yield from _of("cypher", NODES, OWN_DATA)


def _about_stored(db):
    path, explanation = (next(p.path_id for p in db.paths() if p.kind == kind) for kind in ("path", "explanation"))
    yield from _of(
        "command",
        "networks",
        "info shop",
        "info dan",
        "paths list",
        f"paths show {path}",
        f"paths show {explanation}",
        "query Zoë 1 --top 2 --no-save",
        "query ann hal --no-save",
        "infer pam ray",
        "infer 1 2 --metric learned",
        "rank 3 --metric learned --top 3",
    )
    yield from _of(
        "python",
        "db.networks()",
        "db.info(network='club')",
        "db.info('李雷')",
        "db.names('ZOE', network='odd names é', limit=5)",
        "db.paths(network='club', limit=1, offset=1)",
        f"db.path({explanation!r})",
        f"db.browser_query({path!r}, whole_answer=True)",
    )
    yield from _of(
        "route",
        "GET /api/networks",
        "GET /api/names?text=a&network=shop&limit=3",
        "GET /api/paths?network=club",
        f"GET /api/paths/{path}",
    )


def _with_every_method():
    yield from (("command", f"query A M --algo {name} --no-save") for name in ALGORITHMS)
    yield from (("command", f"explain A M --method {name} --top 4 --no-save") for name in METHODS)
    for metric in METRICS.values():
        if not metric.learns:
            for strategy in [f" --strategy {name}" for name in metric.strategies] or [""]:
                yield "command", f"infer A M --metric {metric.name}{strategy}"
            yield "command", f"rank A --metric {metric.name} --top 2"


def _with_every_option():
    """A signature with ``**options`` does not say which keywords it takes, so each is used here."""
    pair = {"source": "A", "target": "M"}
    yield from _every_way("query", pair, top=2, indirect=True, operator="opposite", **QUALITIES, **SEARCH)
    yield from _every_way("query", pair, algo="monte-k", **SAMPLING)
    yield from _every_way("query", pair, disjoint=True, top=2)
    yield from _every_way("query", pair, min_trust=0.99)
    algorithms = {"algo": ["mcba", "h-scan"], "indirect": True, "operator": "concatenation"}
    yield from _every_way("compare", pair, **algorithms, **QUALITIES, **SEARCH, **SAMPLING)
    rules = {"algo": "exact", "max_hops": 2, "operator": "opposite"}
    yield from _every_way("check", {"names": ["A", "C", "D", "M"]}, **rules, **QUALITIES)
    yield from _every_way("infer", pair, indirect=True, **SCORING)
    yield from _every_way("explain", pair, method="ks", top=2, links=5, indirect=True, **SCORING)
    yield from _every_way("rank", {"source": "A"}, top=2, new=True, **QUALITIES, **SEARCH)
    yield from _every_way("rank", {"source": "A"}, top=2, **SCORING)
    paths = {"top": 2, "indirect": True, "operator": "opposite", **QUALITIES, **SEARCH}
    for options in (paths, {"algo": "monte-k", "disjoint": True, **SAMPLING}, SCORING):
        yield from _every_way("batch", {"pairs": "pairs.csv"}, workers=1, **options)


def _every_way(name, arguments, **options):
    """One question about the example: as a command, of a database, in memory, and as a route."""
    values = [each for value in arguments.values() for each in _listed(value)]
    flags = [
        f"--{key.replace('_', '-')}" + ("" if each is True else f" {each}")
        for key, value in options.items()
        for each in _listed(value)
    ]
    call = ", ".join([*map(repr, values), *(f"{key}={value!r}" for key, value in options.items())])
    saves = name in ("query", "explain")
    yield "command", " ".join([name, *values, "--network example", *flags]) + " --no-save" * saves
    yield "python", f"db.{name}({call}, network='example'{', save=False' * saves})"
    yield "python", f"trustgraph.{'solve' if name == 'query' else name}(trustgraph.read('example'), {call})"
    if name == "batch":
        del options["workers"]
        yield "route", "POST /api/batch " + json.dumps({"pairs": [{"source": "A", "target": "M"}], **options})
    else:
        yield "route", f"GET /api/{name}?" + urlencode({**arguments, "network": "example", **options}, doseq=True)


def _about_files():
    columns = {"source": "Buyer", "target": "Seller", "trust": "Stars"}
    options = f"column={columns}, scale='1..5', skip_bad_rows=True, undirected=True, encoding='utf-8'"
    yield from _of(
        "command",
        "load odd.csv --participants odd-people.csv --dry-run",
        "export shop.parquet --network shop",
        "rank A --among among.csv",
    )
    yield from _of(
        "python",
        f"trustgraph.read('stars.csv', {options})",
        f"trustgraph.preview('stars.csv', {options})",
        f"db.load('stars.csv', dry_run=True, {options})",
        "trustgraph.read('odd.csv', participants='odd-people.csv')",
        "trustgraph.read('shop.csv', attributes='random', seed=3)",
        "db.load(cypher=\"RETURN 'a' AS source, 'b' AS target, 0.5 AS trust\", network='rows', dry_run=True)",
        "db.export('club.graphml', network='club')",
        "trustgraph.export(db.network('club'), 'club.parquet').name",
    )


def _about_python_objects():
    example = "trustgraph.read('example')"
    yield from _of(
        "python",
        *(f"trustgraph.{name}({example}, 'A', 'M').to_pandas()" for name in ("solve", "compare", "explain")),
        f"trustgraph.rank({example}, 'A', among=['K', 'M']).to_pandas()",
        f"trustgraph.infer({example}, 'A', 'M').row()",
        f"[row.row() for row in trustgraph.batch({example}, [('A', 'M')], workers=1)]",
        f"[row.row() for row in trustgraph.batch({example}, [('A', 'M')], workers=1, metric='tidaltrust')]",
        f"list(trustgraph.solve({example}, 'A', 'M').to_networkx().edges(data=True))",
        f"trustgraph.solve({example}, 'A', 'M').paths[0].links",
        "trustgraph.Network.from_networkx(db.network('club').to_networkx())",
        "trustgraph.Network.from_pandas(db.network('club').to_pandas(), db.network('club').participants())",
    )


def _refused():
    yield from _of("command", "query A nobody", "query M A --no-save", "check A B E M")
    yield from _of("python", "db.query('A', 'nobody')", "db.query('A', 'M', min_trust=2)")
    yield from _of("route", "GET /api/query?source=A&target=nobody", "GET /api/query?source=A&target=M&min_trust=2")


def _of(kind, *texts):
    return [(kind, text) for text in texts]


def _listed(value):
    return value if isinstance(value, list) else [value]
