"""The one place where errors become statuses."""

from collections.abc import Mapping
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse
from starlette.exceptions import HTTPException

from trustgraph.errors import InputError, UnknownNameError
from trustgraph.web import responses

DESCRIBED: dict[int | str, dict[str, Any]] = {
    status: {"model": responses.Error, "description": text}
    for status, text in {
        400: "The request cannot be met as it is",
        401: "The token is missing or wrong",
        403: "Another host or web site",
        404: "No such participant, network, link or saved path",
        411: "A body has no Content-Length",
        413: "The body is too large",
        422: "A value is of the wrong type, or past a limit",
        429: "Too many requests at once",
        503: "Neo4j does not answer",
    }.items()
}

_PROBLEMS_SHOWN = 5


async def error_response(request: Request, error: Exception) -> JSONResponse:
    if isinstance(error, RequestValidationError):
        problems = " ".join(_problem(request, each) for each in error.errors()[:_PROBLEMS_SHOWN])
        return JSONResponse({"error": problems.encode(errors="replace").decode()}, 422)
    if isinstance(error, HTTPException):
        return JSONResponse({"error": error.detail}, error.status_code, error.headers)
    status = 404 if isinstance(error, UnknownNameError) else 400 if isinstance(error, InputError) else 503
    return JSONResponse({"error": str(error).replace("`trustgraph paths list`", "GET /api/paths")}, status)


def _problem(request: Request, problem: Mapping[str, Any]) -> str:
    place, *within = problem["loc"]
    if problem["type"] == "json_invalid":
        return f"The body is not JSON: {problem['ctx']['error']}, at character {within[0]}."
    if place == "path":
        return "Give the whole id, of 12 characters, as GET /api/paths shows it."
    if place == "body" and not within:
        if "json" in request.headers.get("content-type", ""):
            return "The body must be a JSON object."
        return "The body must be a JSON object, with the header Content-Type: application/json."
    return f"{'.'.join(map(str, within)) or place}: {problem['msg'].removeprefix('Value error, ')}."
