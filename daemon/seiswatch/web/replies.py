"""JSON replies, and refusals as ``{"detail": "one sentence"}``."""

from collections.abc import Iterable, Mapping
from typing import Any

from fastapi import Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse

from seiswatch.delivery.dispatcher import ConflictError
from seiswatch.formats import TooLargeError
from seiswatch.store.encoding import to_json

_PROBLEMS_SHOWN = 5


class Json(JSONResponse):
    def render(self, content: Any) -> bytes:
        return to_json(content).encode()


def explain(errors: Iterable[Mapping[str, Any]]) -> str:
    """Pydantic's errors without the values that they quote, which may be secrets."""
    problems = []
    for error in errors:
        key = ".".join(map(str, error["loc"][1:]))
        reason = "no such key" if error["type"] == "extra_forbidden" else error["msg"].removeprefix("Value error, ")
        problems.append(f"{key}: {reason}" if key else reason)
    return "; ".join(problems[:_PROBLEMS_SHOWN])


async def refuse(request: Request, error: Exception) -> Json:
    if isinstance(error, RequestValidationError):
        return Json({"detail": explain(error.errors())}, 422)
    status = 413 if isinstance(error, TooLargeError) else 409 if isinstance(error, ConflictError) else 422
    return Json({"detail": str(error)}, status)
