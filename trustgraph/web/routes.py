"""The routes. A GET saves nothing."""

import re
import threading
from typing import Annotated, Any

from fastapi import APIRouter, Depends, Path, Query, Request
from fastapi.responses import JSONResponse

import trustgraph
from trustgraph import BatchRow, Check, Reach, ScoreRow, VerdictRow
from trustgraph.errors import with_keywords
from trustgraph.model.names import with_label
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.render import pictures, verdicts
from trustgraph.render.labels import labelled, name_of
from trustgraph.render.pictures.dot import node_ids
from trustgraph.render.pictures.scene import Drawable, scene_of
from trustgraph.service.reconnecting import ReconnectingDatabase
from trustgraph.web import errors, limits, requests, responses
from trustgraph.web.responses import schema_of

api = APIRouter(prefix="/api", responses=errors.DESCRIBED)

_DRAWING = threading.Semaphore(limits.PICTURES_AT_ONCE)


async def database_of(request: Request) -> ReconnectingDatabase:
    database: ReconnectingDatabase = request.app.state.database
    return database


Service = Annotated[ReconnectingDatabase, Depends(database_of)]
PathId = Annotated[str, Path(pattern="^[0-9a-fA-F]{12}$", description="The whole id.")]


def _route(verb: str, path: str, model: Any, method: str, name: str = "", **fixed: bool) -> None:
    """A route that passes its fields, and the ``fixed`` keywords, to a method of `Database`."""
    function = getattr(trustgraph.Database, method)

    def endpoint(service: Service, given: requests.Request) -> JSONResponse:
        with service.use() as db:
            return JSONResponse(function(db, **given.keywords(), **fixed).to_dict())

    endpoint.__annotations__["given"] = model if verb in ("POST", "PUT") else Annotated[model, Query()]
    description = function.__doc__.splitlines()[0] + (" Saves the result." if fixed.get("save") else "")
    result = schema_of(function.__annotations__["return"])
    api.add_api_route(
        path, endpoint, methods=[verb], name=name or method, description=description, response_model=result
    )


_route("GET", "/ask", requests.AskRequest, "ask", save=False)
_route("POST", "/ask", requests.AskRequest, "ask", "save_verdict", save=True)
_route("GET", "/query", requests.QueryRequest, "query", save=False)
_route("POST", "/query", requests.QueryRequest, "query", "save_query", save=True)
_route("GET", "/compare", requests.CompareRequest, "compare")
_route("GET", "/infer", requests.InferRequest, "infer")
_route("GET", "/explain", requests.ExplainRequest, "explain", save=False)
_route("POST", "/explain", requests.ExplainRequest, "explain", "save_explanation", save=True)
_route("GET", "/rank", requests.RankRequest, "rank")
# For more candidates than a URL can hold.
_route("POST", "/rank", requests.RankRequest, "rank", "rank_many")
_route("PUT", "/links", requests.SetLinkRequest, "set_link")
_route("DELETE", "/links", requests.LinkRequest, "delete_link")


@api.get("/check", response_model=schema_of(Check))
def check(service: Service, given: Annotated[requests.CheckRequest, Query()]) -> JSONResponse:
    """Score a path of your own."""
    with service.use() as db:
        return JSONResponse(db.check(*given.names, **given.keywords("names")).to_dict())


@api.get("/reach", response_model=schema_of(Reach))
def reach(service: Service, given: Annotated[requests.ReachRequest, Query()]) -> JSONResponse:
    """Say who is within some hops of the roots, by how many paths, who is cut off, and on whom others depend."""
    with service.use() as db:
        return JSONResponse(db.reach(*given.roots, **given.keywords("roots")).to_dict())


@api.post("/batch", response_model=schema_of(list[BatchRow | ScoreRow | VerdictRow | responses.NotBegun]))
def batch(service: Service, given: requests.BatchRequest) -> JSONResponse:
    """Answer many pairs, in order. Those that are not begun within the timeout get that status, and no values."""
    rows = [
        responses.NotBegun(source=pair.source, target=pair.target, line=line).model_dump()
        for line, pair in enumerate(given.pairs, 1)
    ]
    pairs = [(pair.source, pair.target) for pair in given.pairs]
    with service.use() as db:
        for row in db.batch(pairs, workers=1, within=given.timeout, **given.keywords("pairs")):
            rows[row.line - 1] = row.to_dict()
    return JSONResponse(rows)


@api.get("/networks", response_model=schema_of(list[NetworkInfo]))
def networks(service: Service) -> JSONResponse:
    """List the networks, the latest first."""
    with service.use() as db:
        return JSONResponse([info.to_dict() for info in db.networks()])


@api.get("/names")
def names(service: Service, given: Annotated[requests.NamesRequest, Query()]) -> list[str]:
    """Find participants by a part of their name or label."""
    with service.use() as db:
        return db.names(**given.keywords())


@api.get("/paths", response_model=schema_of(list[SavedPath]))
def paths(service: Service, given: Annotated[requests.PathsRequest, Query()]) -> JSONResponse:
    """List the saved paths, explanations and verdicts of one network, or of all, the latest first."""
    with service.use() as db:
        return JSONResponse([path.to_dict() for path in db.paths(**given.keywords())])


@api.get("/paths/{path_id}", response_model=responses.SavedWithLink)
def saved_path(service: Service, path_id: PathId) -> JSONResponse:
    """Show a saved path, explanation or verdict, with a link that opens it in Neo4j Browser."""
    with service.use() as db:
        path = db.path(path_id)
        return JSONResponse(
            path.to_dict() | {"browser": db.browser_link(path.path_id), "cypher": db.browser_query(path.path_id)}
        )


@api.delete("/paths/{path_id}")
def delete_path(service: Service, path_id: PathId) -> responses.Deleted:
    """Delete a saved path, explanation or verdict."""
    with service.use() as db:
        return responses.Deleted(deleted=[path.path_id for path in db.delete_paths(path_id)])


@api.get("/view/names")
def view_names(service: Service, given: Annotated[requests.NamesRequest, Query()]) -> list[responses.Completion]:
    """Like /api/names, each with the text that shows its label."""
    with service.use() as db:
        found = db.names(**given.keywords())
        labels = db.labels(found, network=given.network)
    return [responses.Completion(name=name, shown=with_label(name, labels.get(name))) for name in found]


@api.get("/view/ask")
def view_verdict(service: Service, given: Annotated[requests.AskViewRequest, Query()]) -> responses.View:
    """A verdict, in words and as a picture."""
    with service.use() as db:
        assessment = db.ask(save=False, **given.keywords("upright"))
    view = _view(assessment, given.avoid, found=bool(assessment.witnesses), upright=given.upright)
    return view.model_copy(
        update={"verdict": assessment.verdict, "witnesses": verdicts.witness_table(labelled(assessment))}
    )


@api.get("/view/query")
def view_query(service: Service, given: Annotated[requests.QueryViewRequest, Query()]) -> responses.View:
    """The answer of a query, in words and as a picture."""
    with service.use() as db:
        answer = db.query(save=False, **given.keywords("upright"))
    return _view(answer, given.avoid, found=bool(answer.paths), upright=given.upright)


@api.get("/view/explain")
def view_explanation(service: Service, given: Annotated[requests.ExplainRequest, Query()]) -> responses.View:
    """An explanation, in words and as a picture."""
    with service.use() as db:
        explanation = db.explain(save=False, **given.keywords())
    return _view(explanation, given.avoid, found=bool(explanation.links) and explanation.full_score is not None)


def _view(result: Drawable, avoid: list[str], *, found: bool, upright: bool = False) -> responses.View:
    scene = scene_of(result)
    people = {each: name_of(name) for name, each in node_ids(scene).items() if name not in (scene.source, scene.target)}
    with _DRAWING:
        svg = pictures.picture(scene, "svg", caption=False, upright=upright, seconds=limits.SECONDS).decode()
    texts = [scene.title, *scene.notes]
    # The page has no flags. A name that looks like one must stay as it is.
    if not any(
        "--" in name for name in (scene.source, scene.target, *people.values(), *avoid, *result.labels.values())
    ):
        texts = [with_keywords(re.sub(r"--max-hops (\d+)", r"\1 hops", text)) for text in texts]
    sentence = " ".join([texts[0], *scene.warnings])
    return responses.View(
        sentence=sentence,
        notes=texts[1:],
        svg=svg,
        people=people,
        labels=result.labels,
        found=found,
        warnings=list(scene.warnings),
    )
