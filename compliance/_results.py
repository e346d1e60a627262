"""The outcome of an evaluation, as `check --json` and the API give it. Values are in °C."""

from datetime import datetime
from enum import StrEnum
from typing import Annotated, Literal

from pydantic import AfterValidator, BaseModel, ConfigDict, Field

# Six places keep every logger's resolution and drop the noise of binary arithmetic.
_Value = Annotated[float, AfterValidator(lambda value: round(value, 6))]


class Verdict(StrEnum):
    """From best to worst."""

    COMPLIANT = "compliant"
    NOT_DEMONSTRATED = "not_demonstrated"
    NON_COMPLIANT = "non_compliant"

    @property
    def severity(self) -> int:
        return list(Verdict).index(self)


class _Result(BaseModel):
    model_config = ConfigDict(frozen=True, defer_build=True)


class Gap(_Result):
    """A time longer than `max_gap_minutes` with no sound reading from any of these sensors."""

    sensors: list[str]
    start: datetime
    end: datetime
    minutes: _Value


class Exceedance(_Result):
    """A period beyond the limit. Its ends are interpolated between readings."""

    station: str
    start: datetime
    end: datetime
    worst: _Value
    limit: _Value
    at: datetime


class Latest(_Result):
    """The rule's newest value, at the station that is closest to the limit."""

    station: str
    value: _Value
    limit: _Value | None
    margin: _Value | None = Field(description="Negative beyond the limit.")
    at: datetime


class RuleResult(_Result):
    title: str
    verdict: Verdict
    worst: _Value | None = Field(description="The value with the least margin to the limit then in force.")
    limit: _Value = Field(description="The limit in force at `at`.")
    at: datetime | None
    margin: _Value | None = Field(description="Negative beyond the limit.")
    measured: _Value | None = Field(description="`worst` before the correction for the probes' depth.")
    station: str | None
    sensors: list[str]
    stated_limit: str
    stated_unit: Literal["C", "F"]
    action_margin: _Value
    latest: Latest | None
    exceedances: list[Exceedance]
    gaps: list[Gap]
    reasons: list[str] = Field(description="What stops compliance from being demonstrated.")
    clause: str
    working: list[str]


class RestraintResult(_Result):
    station: str
    factor: _Value | None
    uncertainty: _Value | None = Field(description="Two standard errors of `factor`, from the fit alone.")
    design_factor: _Value | None
    cracked_at: datetime | None
    crack_step_microstrain: _Value | None
    restrained_microstrain_k: _Value | None
    free_microstrain_k: _Value
    cooling_c: _Value
    clause: str
    working: list[str]


class FlaggedReadings(_Result):
    """A run of one sensor's readings that share a flag."""

    sensor: str
    flag: str
    count: int
    start: datetime
    end: datetime
    lowest: _Value | None
    highest: _Value | None


class Conflict(_Result):
    sensor: str
    at: datetime
    kept: float | None
    other: float | None


class Compliance(_Result):
    name: str
    simulated: bool
    verdict: Verdict
    complete: bool = Field(description="Whether the pour has cooled enough to end monitoring.")
    completion: str
    monitored_from: datetime
    monitored_until: datetime
    last_reading_at: datetime | None
    rules: dict[str, RuleResult]
    restraint: dict[str, RestraintResult]
    flagged: list[FlaggedReadings]
    conflicts: list[Conflict]
    assumptions: list[str]
    warnings: list[str]
