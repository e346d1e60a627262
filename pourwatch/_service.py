"""The running service: workers, the journal's drain, evaluation and delivery, wired together."""

import logging
from collections.abc import Callable
from contextlib import ExitStack, suppress
from datetime import UTC, datetime
from functools import partial
from typing import Self

from apscheduler.schedulers.background import BackgroundScheduler

from api._app import create_app
from api._backend import Backend
from compliance._alerts.destinations import destinations
from compliance._alerts.routing import recipients
from compliance._forecaster import Forecaster
from compliance._watch import Watch
from ingest._intake import Intake
from pourwatch._clock import now
from pourwatch._inputs import workers
from pourwatch._modeller import Modeller, ModellerStoppedError
from pourwatch._opening import open_site
from pourwatch._post import Post
from pourwatch._pump import Job, Pump
from pourwatch._settings import Settings, revealed
from storage._errors import StoreUnavailableError
from storage._instants import MINUTE

log = logging.getLogger(__name__)


class Service:
    def __init__(self, settings: Settings) -> None:
        everyone = destinations(revealed(settings.notify) or "")
        site = self.site = open_site(settings)
        self._watch = Watch(site, now, settings.public_url)

        self._post = Post(site, everyone, settings.public_url)
        self._evaluator = Pump(Job("Evaluation", partial(self._then_deliver, self._watch.evaluate_changed)))
        self._drain = Pump(Job("Storing readings", lambda: intake.drain()))
        intake = Intake(site, now, on_journalled=self._drain.wake, on_stored=self._evaluator.wake)

        self._round = Job("Scheduled evaluation", partial(self._then_deliver, self._watch.evaluate_live))
        self._scheduler = BackgroundScheduler(timezone=UTC)
        # By default APScheduler skips a job that is a second late.
        every = {"seconds": settings.evaluate_seconds, "coalesce": True, "misfire_grace_time": None}
        self._scheduler.add_job(self._round.run, "interval", **every)

        self._modeller = Modeller()
        self._forecaster = Forecaster(
            site, now, self._modeller, round(settings.forecast_minutes * MINUTE), settings.public_url
        )
        self._forecasts = self._scheduler.add_job(Job("Forecasting", self._forecast).run, "interval", **every)

        self._workers = workers(settings, intake)
        self.app = create_app(
            Backend(
                site,
                intake,
                now,
                self.health,
                self._on_change,
                bool(everyone),
                self._forecaster,
                settings.public_url,
            )
        )
        self._running = ExitStack()

    def __enter__(self) -> Self:
        if not self._post.everyone and not recipients(self.site):
            log.warning("Alerts are sent to nobody: no one has subscribed, and POURWATCH_NOTIFY is not set")
        self._running.callback(self.site.close)
        self.site.journal.release_held()
        # They stop in reverse order: first the inputs, and last the deliveries.
        for pump in (self._post, self._evaluator, self._drain):
            pump.start()
            self._running.callback(pump.stop)
        self._scheduler.start()
        self._running.callback(self._scheduler.shutdown)
        self._running.callback(self._modeller.close)
        for worker in self._workers:
            worker.start()
            self._running.callback(worker.stop)
        return self

    def __exit__(self, *_: object) -> None:
        self._running.close()

    def health(self) -> dict[str, bool]:
        return {
            "records": _holds(self.site.database.ping),
            "readings": self._drain.job.failure is None and _holds(self.site.readings.ping),
            "journal": _holds(self._nothing_is_held),
            "evaluation": not self._watch.is_failing and self._round.failure is None,
            "alerts": self._post.job.failure is None,
            **{one.name: all(w.is_working for w in self._workers if w.name == one.name) for one in self._workers},
        }

    def _nothing_is_held(self) -> None:
        if self.site.journal.backlog()[1]:
            raise StoreUnavailableError("the store has refused some readings")

    def forecast_soon(self) -> None:
        self._forecasts.modify(next_run_time=datetime.now(UTC))

    def _on_change(self) -> None:
        self._evaluator.wake()
        self.forecast_soon()

    def _forecast(self) -> None:
        with suppress(ModellerStoppedError):
            self._forecaster.refresh_live(then=self._post.wake)

    def _then_deliver(self, evaluate: Callable[[], None]) -> None:
        evaluate()
        self._post.wake()


def _holds(check: Callable[[], None]) -> bool:
    try:
        check()
    except StoreUnavailableError:
        return False
    return True
