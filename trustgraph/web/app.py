"""Put the service together, and run it."""

import socket
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from pathlib import Path

import trustgraph
from trustgraph import progress
from trustgraph.errors import InputError, TrustGraphError, UnavailableError

try:
    import anyio.to_thread
    import uvicorn
    from fastapi import Depends, FastAPI
    from fastapi.exceptions import RequestValidationError
    from fastapi.responses import FileResponse, JSONResponse
    from fastapi.security import HTTPBearer
    from fastapi.staticfiles import StaticFiles
    from starlette.exceptions import HTTPException
except ImportError:
    raise InputError('serve needs the serve extra: pip install ".[serve]", in a clone of trustgraph.') from None

from trustgraph.service.reconnecting import ReconnectingDatabase
from trustgraph.web import limits, responses
from trustgraph.web.errors import error_response
from trustgraph.web.guard import Guard, is_loopback
from trustgraph.web.media_types import register_media_types
from trustgraph.web.outage import OutageWatch
from trustgraph.web.routes import Service, api

_PAGE = Path(__file__).with_name("page")
_SPARE_THREADS = 8


def create_app(database: ReconnectingDatabase, token: str | None = None) -> FastAPI:
    # FastAPI's pages of docs load scripts from other hosts.
    app = FastAPI(title="trustgraph", version=trustgraph.__version__, docs_url=None, redoc_url=None, lifespan=_lifespan)
    app.state.database = database
    app.add_middleware(OutageWatch, database=database)
    app.add_middleware(Guard, token=token)
    for error in (TrustGraphError, RequestValidationError, HTTPException):
        app.add_exception_handler(error, error_response)
    # The guard checks the token. This only tells generated clients to send it.
    app.include_router(api, dependencies=[Depends(HTTPBearer(auto_error=False))] if token else [])
    app.get("/health", response_model=responses.Health, responses={503: {"model": responses.Health}})(health)
    app.head("/health", include_in_schema=False)(health)
    register_media_types()
    app.get("/", include_in_schema=False)(lambda: FileResponse(_PAGE / "index.html"))
    app.mount("/page", StaticFiles(directory=_PAGE))
    return app


def health(service: Service) -> JSONResponse:
    """Say whether Neo4j answers. It needs no token."""
    answers = service.answers()
    return JSONResponse({"neo4j": answers}, 200 if answers else 503)


@asynccontextmanager
async def _lifespan(_: FastAPI) -> AsyncIterator[None]:
    # A thread for every request that is let in, so that none waits for a slow one.
    anyio.to_thread.current_default_thread_limiter().total_tokens = limits.AT_ONCE + _SPARE_THREADS
    yield


def serve(host: str, port: int, token: str | None, *, memory_mb: float, refresh: float) -> None:
    if not (token or is_loopback(host)):
        raise InputError(
            f"To listen on {host}, and not only on this machine, set a token: TRUSTGRAPH_TOKEN, or --token."
        )
    if token and not (
        len(token) >= limits.LEAST_TOKEN and token.isascii() and token.isprintable() and " " not in token
    ):
        raise InputError(f"A token needs at least {limits.LEAST_TOKEN} ASCII characters, and no space.")
    try:
        listener = socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET)
    except OSError as error:
        raise UnavailableError(
            f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --port."
        ) from None
    # Accepted connections inherit this. Without it, an answer's body waits some 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    with listener, closing(ReconnectingDatabase(memory=memory_mb * 1e6, refresh=refresh)) as database:
        from trustgraph.solvers.search import bounded_pull
        from trustgraph.solvers.warm_up import one_link
        from trustgraph.verdicts.ask import prepare

        bounded_pull.prepare("exact")
        prepare(one_link())
        config = uvicorn.Config(
            create_app(database, token), log_level="warning", ws="none", timeout_graceful_shutdown=5
        )
        address = f"http://{f'[{host}]' if ':' in host else host}:{listener.getsockname()[1]}"
        progress.say(f"Serving on {address}/ with its API described at {address}/openapi.json. Ctrl-C stops it.")
        uvicorn.Server(config).run([listener])
