"""The routes. A GET saves nothing."""

import re
import threading
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Request
from fastapi.responses import JSONResponse

from trustgraph import (
    Answer,
    Assessment,
    BatchRow,
    Check,
    Comparison,
    Edit,
    Explanation,
    Inference,
    Ranking,
    ScoreRow,
    VerdictRow,
)
from trustgraph.errors import with_keywords
from trustgraph.model.records import NetworkInfo, SavedPath
from trustgraph.render import pictures, verdicts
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


def _ask(service: ReconnectingDatabase, question: str, given: requests.Request, **more: bool) -> JSONResponse:
    """Put a request to the `Database` method of that name."""
    with service.use() as db:
        return JSONResponse(getattr(db, question)(**given.keywords(), **more).to_dict())


@api.get("/ask", response_model=schema_of(Assessment))
def ask(service: Service, given: Annotated[requests.AskRequest, Query()]) -> JSONResponse:
    """Say whether to trust the target: a verdict, the risk of a bad deal, and the witnesses."""
    return _ask(service, "ask", given, save=False)


@api.post("/ask", response_model=schema_of(Assessment))
def save_verdict(service: Service, given: requests.AskRequest) -> JSONResponse:
    """Say whether to trust the target, and save the verdict."""
    return _ask(service, "ask", given, save=True)


@api.get("/query", response_model=schema_of(Answer))
def query(service: Service, given: Annotated[requests.QueryRequest, Query()]) -> JSONResponse:
    """Find the best trust path."""
    return _ask(service, "query", given, save=False)


@api.post("/query", response_model=schema_of(Answer))
def save_query(service: Service, given: requests.QueryRequest) -> JSONResponse:
    """Find the best trust path, and save it."""
    return _ask(service, "query", given, save=True)


@api.get("/compare", response_model=schema_of(Comparison))
def compare(service: Service, given: Annotated[requests.CompareRequest, Query()]) -> JSONResponse:
    """Put one question to every algorithm."""
    return _ask(service, "compare", given)


@api.get("/check", response_model=schema_of(Check))
def check(service: Service, given: Annotated[requests.CheckRequest, Query()]) -> JSONResponse:
    """Score a path of your own."""
    with service.use() as db:
        return JSONResponse(db.check(*given.names, **given.keywords("names")).to_dict())


@api.get("/infer", response_model=schema_of(Inference))
def infer(service: Service, given: Annotated[requests.InferRequest, Query()]) -> JSONResponse:
    """Score the target from all the evidence."""
    return _ask(service, "infer", given)


@api.get("/explain", response_model=schema_of(Explanation))
def explain(service: Service, given: Annotated[requests.ExplainRequest, Query()]) -> JSONResponse:
    """Find a few links that explain a score."""
    return _ask(service, "explain", given, save=False)


@api.post("/explain", response_model=schema_of(Explanation))
def save_explanation(service: Service, given: requests.ExplainRequest) -> JSONResponse:
    """Find a few links that explain a score, and save them."""
    return _ask(service, "explain", given, save=True)


@api.get("/rank", response_model=schema_of(Ranking))
def rank(service: Service, given: Annotated[requests.RankRequest, Query()]) -> JSONResponse:
    """Say whom the source should trust most."""
    return _ask(service, "rank", given)


@api.post("/rank", response_model=schema_of(Ranking))
def rank_many(service: Service, given: requests.RankRequest) -> JSONResponse:
    """The same, for more candidates than an address can hold. It writes nothing."""
    return _ask(service, "rank", given)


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
    """Find participants by a part of their name."""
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


@api.put("/links", response_model=schema_of(Edit))
def set_link(service: Service, given: requests.SetLinkRequest) -> JSONResponse:
    """Add a link, or give it new values."""
    return _ask(service, "set_link", given)


@api.delete("/links", response_model=schema_of(Edit))
def delete_link(service: Service, given: Annotated[requests.LinkRequest, Query()]) -> JSONResponse:
    """Remove a link."""
    return _ask(service, "delete_link", given)


@api.get("/view/ask")
def view_verdict(service: Service, given: Annotated[requests.AskViewRequest, Query()]) -> responses.View:
    """A verdict, in words and as a picture."""
    with service.use() as db:
        assessment = db.ask(save=False, **given.keywords("upright"))
    view = _view(assessment, given.avoid, found=bool(assessment.witnesses), upright=given.upright)
    return view.model_copy(update={"verdict": assessment.verdict, "witnesses": verdicts.witness_table(assessment)})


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
    people = {each: name for name, each in node_ids(scene).items() if name not in (scene.source, scene.target)}
    with _DRAWING:
        svg = pictures.picture(scene, "svg", caption=False, upright=upright, seconds=limits.SECONDS).decode()
    texts = [scene.title, *scene.notes]
    # The page has no flags. A name that looks like one must stay as it is.
    if not any("--" in name for name in (scene.source, scene.target, *people.values(), *avoid)):
        texts = [with_keywords(re.sub(r"--max-hops (\d+)", r"\1 hops", text)) for text in texts]
    sentence = " ".join([texts[0], *scene.warnings])
    return responses.View(
        sentence=sentence, notes=texts[1:], svg=svg, people=people, found=found, warnings=list(scene.warnings)
    )
