"""Routes for supervisors and Prometheus."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import PlainTextResponse
from prometheus_client.exposition import choose_encoder

from seiswatch.web.backend import Behind
from seiswatch.web.replies import Json
from seiswatch.web.schemas import Refusal

router = APIRouter(tags=["health"])


@router.head("/healthz", include_in_schema=False)
@router.get("/healthz")
async def health() -> Json:
    """200 for as long as the process answers. It touches neither the disk nor the engine."""
    return Json({"status": "ok"})


@router.head("/readyz", include_in_schema=False)
@router.get("/readyz", responses={503: {"model": Refusal}})
async def readiness(backend: Behind) -> Json:
    """200 while every region would answer a new earthquake at once; otherwise 503, with the reason.

    A 200 has a `detail` too while a region is rebuilding its history, or has set a detector aside.
    """
    if reason := "shutting down" if backend.closing else backend.daemon.unready():
        return Json({"status": "not ready", "detail": reason}, 503)
    detail = "; ".join(backend.daemon.limitations())
    return Json({"status": "ready", "detail": detail} if detail else {"status": "ready"})


@router.get("/metrics", response_class=PlainTextResponse)
async def metrics(backend: Behind, request: Request) -> Response:
    """Prometheus metrics."""
    encode, media_type = choose_encoder(request.headers.get("accept", ""))
    return Response(encode(backend.registry), media_type=media_type)
