"""The routes. A GET never writes."""

import re
import threading
from typing import Annotated

from fastapi import APIRouter, Depends, Path, Query, Request
from fastapi.responses import JSONResponse

from trustgraph.render import pictures, verdicts
from trustgraph.render.pictures.dot import node_ids
from trustgraph.render.pictures.scene import Drawable, scene_of
from trustgraph.service.lasting import Lasting
from trustgraph.web import answered, asked, limits, refusals

api = APIRouter(prefix="/api", responses=refusals.DESCRIBED)

_DRAWING = threading.Semaphore(limits.PICTURES_AT_ONCE)


async def lasting_of(request: Request) -> Lasting:
    lasting: Lasting = request.app.state.lasting
    return lasting


Service = Annotated[Lasting, Depends(lasting_of)]
PathId = Annotated[str, Path(pattern="^[0-9a-fA-F]{12}$", description="The whole id.")]


def _ask(service: Lasting, question: str, given: asked.Asked, **more: bool) -> JSONResponse:
    """Put a request to the `Database` method of that name."""
    with service.use() as db:
        return JSONResponse(getattr(db, question)(**given.keywords(), **more).to_dict())


@api.get("/ask", response_model=answered.Assessment)
def ask(service: Service, given: Annotated[asked.VerdictAsked, Query()]) -> JSONResponse:
    """Say whether to trust the target: a verdict, the risk of a bad deal, and the witnesses."""
    return _ask(service, "ask", given, save=False)


@api.post("/ask", response_model=answered.Assessment)
def save_verdict(service: Service, given: asked.VerdictAsked) -> JSONResponse:
    """Say whether to trust the target, and save the verdict."""
    return _ask(service, "ask", given, save=True)


@api.get("/query", response_model=answered.Answer)
def query(service: Service, given: Annotated[asked.QueryAsked, Query()]) -> JSONResponse:
    """Find the best trust path."""
    return _ask(service, "query", given, save=False)


@api.post("/query", response_model=answered.Answer)
def save_query(service: Service, given: asked.QueryAsked) -> JSONResponse:
    """Find the best trust path, and save it."""
    return _ask(service, "query", given, save=True)


@api.get("/compare", response_model=answered.Comparison)
def compare(service: Service, given: Annotated[asked.CompareAsked, Query()]) -> JSONResponse:
    """Put one question to every algorithm."""
    return _ask(service, "compare", given)


@api.get("/check", response_model=answered.Check)
def check(service: Service, given: Annotated[asked.CheckAsked, Query()]) -> JSONResponse:
    """Score a path of your own."""
    with service.use() as db:
        return JSONResponse(db.check(*given.names, **given.keywords("names")).to_dict())


@api.get("/infer", response_model=answered.Inference)
def infer(service: Service, given: Annotated[asked.InferAsked, Query()]) -> JSONResponse:
    """Score the target from all the evidence."""
    return _ask(service, "infer", given)


@api.get("/explain", response_model=answered.Explanation)
def explain(service: Service, given: Annotated[asked.ExplainAsked, Query()]) -> JSONResponse:
    """Find a few links that explain a score."""
    return _ask(service, "explain", given, save=False)


@api.post("/explain", response_model=answered.Explanation)
def save_explanation(service: Service, given: asked.ExplainAsked) -> JSONResponse:
    """Find a few links that explain a score, and save them."""
    return _ask(service, "explain", given, save=True)


@api.get("/rank", response_model=answered.Ranking)
def rank(service: Service, given: Annotated[asked.RankAsked, Query()]) -> JSONResponse:
    """Say whom the source should trust most."""
    return _ask(service, "rank", given)


@api.post("/rank", response_model=answered.Ranking)
def rank_many(service: Service, given: asked.RankAsked) -> JSONResponse:
    """The same, for more candidates than an address can hold. It writes nothing."""
    return _ask(service, "rank", given)


@api.post("/batch", response_model=list[answered.BatchRow])
def batch(service: Service, given: asked.BatchAsked) -> JSONResponse:
    """Answer many pairs, in order. Those that are not begun within the timeout get that status, and no values."""
    rows = [
        {"source": pair.source, "target": pair.target, "status": "timeout", "line": line, "error": None}
        for line, pair in enumerate(given.pairs, 1)
    ]
    pairs = [(pair.source, pair.target) for pair in given.pairs]
    with service.use() as db:
        for row in db.batch(pairs, workers=1, within=given.timeout, **given.keywords("pairs")):
            rows[row.line - 1] = row.to_dict()
    return JSONResponse(rows)


@api.get("/networks", response_model=list[answered.Network])
def networks(service: Service) -> JSONResponse:
    """List the networks, the latest first."""
    with service.use() as db:
        return JSONResponse([info.to_dict() for info in db.networks()])


@api.get("/names")
def names(service: Service, given: Annotated[asked.NamesAsked, Query()]) -> list[str]:
    """Find participants by a part of their name."""
    with service.use() as db:
        return db.names(**given.keywords())


@api.get("/paths", response_model=list[answered.Saved])
def paths(service: Service, given: Annotated[asked.PathsAsked, Query()]) -> JSONResponse:
    """List the saved paths and explanations of one network, or of all, the latest first."""
    with service.use() as db:
        return JSONResponse([path.to_dict() for path in db.paths(**given.keywords())])


@api.get("/paths/{path_id}", response_model=answered.Saved)
def saved_path(service: Service, path_id: PathId) -> JSONResponse:
    """Show a saved path or explanation, with a link that opens it in Neo4j Browser."""
    with service.use() as db:
        path = db.path(path_id)
        return JSONResponse(
            path.to_dict() | {"browser": db.browser_link(path.path_id), "cypher": db.browser_query(path.path_id)}
        )


@api.delete("/paths/{path_id}")
def delete_path(service: Service, path_id: PathId) -> answered.Deleted:
    """Delete a saved path or explanation."""
    with service.use() as db:
        return answered.Deleted(deleted=[path.path_id for path in db.delete_paths(path_id)])


@api.put("/links", response_model=answered.Edit)
def set_link(service: Service, given: asked.LinkAsked) -> JSONResponse:
    """Add a link, or give it new values."""
    return _ask(service, "set_link", given)


@api.delete("/links", response_model=answered.Edit)
def delete_link(service: Service, given: Annotated[asked.LinkNamed, Query()]) -> JSONResponse:
    """Remove a link."""
    return _ask(service, "delete_link", given)


@api.get("/view/ask")
def view_verdict(service: Service, given: Annotated[asked.VerdictViewAsked, Query()]) -> answered.View:
    """A verdict, in words and as a picture."""
    with service.use() as db:
        assessment = db.ask(save=False, **given.keywords("upright"))
    view = _view(assessment, given.avoid, found=bool(assessment.witnesses), upright=given.upright)
    return view.model_copy(update={"verdict": assessment.verdict, "witnesses": verdicts.witness_table(assessment)})


@api.get("/view/query")
def view_query(service: Service, given: Annotated[asked.PathViewAsked, Query()]) -> answered.View:
    """The answer of a query, in words and as a picture."""
    with service.use() as db:
        answer = db.query(save=False, **given.keywords("upright"))
    return _view(answer, given.avoid, found=bool(answer.paths), upright=given.upright)


@api.get("/view/explain")
def view_explanation(service: Service, given: Annotated[asked.ExplainAsked, Query()]) -> answered.View:
    """An explanation, in words and as a picture."""
    with service.use() as db:
        explanation = db.explain(save=False, **given.keywords())
    return _view(explanation, given.avoid, found=bool(explanation.links) and explanation.full_score is not None)


def _view(result: Drawable, avoid: list[str], *, found: bool, upright: bool = False) -> answered.View:
    scene = scene_of(result)
    people = {each: name for name, each in node_ids(scene).items() if name not in (scene.source, scene.target)}
    with _DRAWING:
        svg = pictures.picture(scene, "svg", caption=False, upright=upright, seconds=limits.SECONDS).decode()
    texts = [scene.title, *scene.notes]
    # The page has no flags. A name that looks like one must stay as it is.
    if not any("--" in name for name in (scene.source, scene.target, *people.values(), *avoid)):
        texts = [refusals.with_fields(re.sub(r"--max-hops (\d+)", r"\1 hops", text)) for text in texts]
    sentence = " ".join([texts[0], *scene.warnings])
    return answered.View(
        sentence=sentence, notes=texts[1:], svg=svg, people=people, found=found, warnings=list(scene.warnings)
    )
