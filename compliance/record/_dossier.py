"""Everything that the service holds on one pour, gathered once for a page, a report or a seal."""

import io
import zipfile
from dataclasses import dataclass
from functools import cached_property

from compliance.alerts import Alert, alert_history
from compliance.changes import NonCompliance, non_compliances
from compliance.monitoring import edition_of, stored_readings
from compliance.record._archive import READINGS
from compliance.record._readings_csv import series_from
from compliance.verdict import Edition, Evaluation, Verdict, evaluate
from compliance.wording import VERDICTS, count, when
from pourdata.instants import moment
from pourdata.readings import Channel, Series, Times
from storage.records import PourRecord, SealRow, Trail
from storage.site import Site


@dataclass(frozen=True)
class Dossier:
    """Each part is read when it is first asked for."""

    site: Site
    record: PourRecord
    now: int

    @cached_property
    def readings(self) -> dict[Channel, Series]:
        return stored_readings(self.site, self.record, self.now)

    @cached_property
    def edition(self) -> Edition:
        return edition_of(self.site, self.record)

    @cached_property
    def evaluation(self) -> Evaluation:
        return evaluate(self.record.pour, self.readings, self.edition, now=self.now, closed_at=self.record.closed_at)

    @cached_property
    def trail(self) -> Trail:
        return self.site.audit.trail(self.record.id)

    @cached_property
    def alerts(self) -> list[Alert]:
        return alert_history(self.site, self.record, self.trail)

    @cached_property
    def non_compliances(self) -> list[NonCompliance]:
        return non_compliances(self.evaluation.result, self.trail)

    @cached_property
    def seals(self) -> list[SealRow]:
        return self.site.seals.of_pour(self.record.id)

    @property
    def seal(self) -> SealRow | None:
        """The last, unless the pour has been reopened since."""
        last = self.seals[-1] if self.seals else None
        return last if last and last.summary["amended_revision"] == self.record.amended_revision else None

    @property
    def counts(self) -> dict[str, int]:
        """No reading is ever deleted, so a count that has grown since the seal is of readings that came late."""
        pour, end = self.record.pour, self.record.ends_at or self.now
        judged = [series.between(pour.cast_time, end) for series in self.readings.values()]
        every = self.readings.values()
        return {
            name: sum(len(series.times) + len(series.conflicts) for series in group)
            for name, group in (("judged", judged), ("all", every))
        }

    @property
    def late(self) -> str:
        """What has arrived since the seal, in words. Empty if nothing has."""
        if self.seal is None:
            return ""
        sealed, counts, said = self.seal.summary, self.counts, []
        within = counts["judged"] - sealed["counts"]["judged"]
        outside = counts["all"] - sealed["counts"]["all"] - within
        was, now_is = Verdict(sealed["verdict"]), self.evaluation.result.verdict
        if within:
            said.append(f"{count(within, 'reading')} of the monitored period arrived after the record was sealed.")
        if outside:
            said.append(
                f"{count(outside, 'reading')} from outside the monitored period came after sealing: kept, not judged."
            )
        if now_is != was:
            said.append(f"The verdict is now {VERDICTS[now_is].lower()}, where the seal has {VERDICTS[was].lower()}.")
        elif within:
            said.append("The verdict is the same with them.")
        return " ".join(said)

    @property
    def sealed_times(self) -> dict[Channel, Times] | None:
        """None unless readings have come since the seal."""
        if self.seal is None or self.counts == self.seal.summary["counts"]:
            return None
        with zipfile.ZipFile(io.BytesIO(self.site.seals.archive(self.seal))) as archive:
            return {
                channel: series.times for channel, series in series_from(archive.read(READINGS).decode(), "").items()
            }

    def local(self, time: int) -> str:
        return when(moment(time, self.record.pour.zone), year=True)
