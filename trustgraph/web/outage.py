"""Answer 503 to a request that is waiting for a Neo4j that has died or hangs. The driver would wait much longer."""

import asyncio

from starlette.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from trustgraph.service.reconnecting import AWAY, ReconnectingDatabase
from trustgraph.store.connection import cancellable

_CHECK_EVERY_SECONDS = 0.5
_WRITE_IN_DOUBT = (
    "The outcome of this request is unknown. It can safely be repeated, with the same write_id if it had one."
)


class OutageWatch:
    def __init__(self, app: ASGIApp, database: ReconnectingDatabase) -> None:
        self._app, self._database = app, database

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or not scope["path"].startswith("/api/"):
            return await self._app(scope, receive, send)
        answered = False

        async def send_unless_cancelled(message: Message) -> None:
            nonlocal answered
            if not cancelled.is_set():
                answered = True
                await send(message)

        # Once refused, a write must not go on when Neo4j returns: it could overwrite a later one.
        with cancellable() as cancelled:
            handling = asyncio.ensure_future(self._app(scope, receive, send_unless_cancelled))
        while not (await asyncio.wait([handling], timeout=_CHECK_EVERY_SECONDS))[0]:
            if not await asyncio.to_thread(self._database.seems_up) and not answered:
                cancelled.set()
                reason = AWAY if scope["method"] == "GET" else f"{AWAY} {_WRITE_IN_DOUBT}"
                await JSONResponse({"error": reason}, 503)(scope, receive, send)
                break
        return await handling
