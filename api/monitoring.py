"""The routes by which the service itself is watched. They need no token, and name no pour."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Protocol

from fastapi import APIRouter, Request, Response
from prometheus_client import CollectorRegistry, Metric, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4
from pydantic import BaseModel

from ingest.intake import Intake
from pourdata.errors import StoreUnavailableError
from pourdata.instants import SECOND
from storage.site import Site

__all__ = ["Health", "Watched", "get_health", "get_metrics", "router"]

router = APIRouter(tags=["Service"])


class Watched(Protocol):
    """What `app.state.backend` must have."""

    @property
    def site(self) -> Site: ...
    @property
    def intake(self) -> Intake: ...
    @property
    def clock(self) -> Callable[[], int]: ...
    @property
    def health(self) -> Callable[[], Mapping[str, bool]]: ...


class Health(BaseModel):
    ok: bool
    parts: dict[str, bool]


@router.get("/healthz", responses={503: {"model": Health}})
def get_health(request: Request, response: Response) -> Health:
    """200 once every configured part is connected, and 503 otherwise. Needs no token."""
    parts = dict(request.app.state.backend.health())
    response.status_code = 200 if all(parts.values()) else 503
    return Health(ok=all(parts.values()), parts=parts)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
def get_metrics(request: Request) -> Response:
    """For Prometheus. Needs no token. A figure is left out while its store cannot be read."""
    registry = CollectorRegistry()
    registry.register(_Figures(request.app.state.backend))
    ProcessCollector(registry=registry)
    return Response(generate_latest(registry), media_type=CONTENT_TYPE_PLAIN_0_0_4)


@dataclass(frozen=True, eq=False)
class _Figures:
    watched: Watched

    def collect(self) -> Iterator[Metric]:
        site = self.watched.site
        parts = GaugeMetricFamily("pourwatch_part_up", "Whether a part of this process is working.", labels=["part"])
        for name, is_working in self.watched.health().items():
            parts.add_metric([name], is_working)
        yield parts
        text = "Readings that this process has given to the store, repeats included."
        yield CounterMetricFamily("pourwatch_readings_stored", text, self.watched.intake.stored)
        with suppress(StoreUnavailableError):
            waiting, held = site.journal.backlog()
            yield _gauge("journal_backlog_entries", "Entries in this process's journal that await the store.", waiting)
            yield _gauge("journal_held_entries", "Entries in this process's journal that the store refused.", held)
        with suppress(StoreUnavailableError):
            live, oldest = site.pours.longest_unevaluated()
            age = max(self.watched.clock() - oldest, 0) / SECOND if oldest is not None else 0
            yield _gauge("live_pours", "Pours that are planned or monitored.", live)
            yield _gauge("last_evaluation_age_seconds", "Of the live pour that has waited longest.", age)
            owed, failed = site.outbox.counts()
            yield _gauge("outbox_messages", "Messages still to be delivered, once for each destination.", owed)
            yield _gauge("failed_deliveries", "Those of them that have been tried, and not taken.", failed)


def _gauge(name: str, text: str, value: float) -> Metric:
    return GaugeMetricFamily(f"pourwatch_{name}", text, value)
