"""A pour: the element, its mix and covers, its limits and its sensors."""

from datetime import date, datetime
from typing import Annotated, Literal, Self, get_args
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    model_validator,
)

from earlyage.concrete import COVER_CONDUCTANCES
from pourdata.instants import EARLIEST, HOUR, LATEST, MINUTE, instant, local_instant, named_zone
from pourdata.pours._design import Cracking, DesignAssumptions, Reinforcement, Restraint
from pourdata.pours._limits import Limits
from pourdata.pours._mix import Mix
from pourdata.pours._strength import Strength
from pourdata.pours._table import Hours, NotNegative, Number, Positive, Remark, Table, Title, one_of
from pourdata.quantities import Unit
from pourdata.readings import Channel, Times, checked_name

Role = Literal["core", "face_a", "face_b", "ambient", "strain", "free_strain"]
FACES = ("face_a", "face_b")
GAUGES = ("strain", "free_strain")


def _has_time_of_day(value: object) -> object:
    if type(value) is date or (isinstance(value, str) and ":" not in value) or isinstance(value, int | float):
        raise ValueError("needs a date and a time of day, such as 2026-06-01T08:00:00+01:00")
    return value


def _has_a_plausible_year(value: datetime) -> datetime:
    if not 1950 <= value.year < 2150:
        raise ValueError(f"the year {value.year} cannot be right")
    return value


Moment = Annotated[datetime, BeforeValidator(_has_time_of_day), AfterValidator(_has_a_plausible_year)]
_ChannelName = Annotated[str, AfterValidator(lambda name: checked_name(name, "channel"))]
_LoggerName = Annotated[str, AfterValidator(lambda name: checked_name(name, "logger"))]
ZoneName = Annotated[str, AfterValidator(lambda name: named_zone(name.strip()).key)]
ShownUnit = Annotated[Unit, BeforeValidator(lambda unit: unit.strip(" °").upper() if isinstance(unit, str) else unit)]
_Spacing = Annotated[Number, Field(ge=200, le=5000)]
Wind = Annotated[Number, Field(ge=0, le=50)]
Sun = Annotated[Number, Field(ge=0, le=1400)]
_Thickness = Annotated[Number, Field(ge=50, le=30_000)]


class Element(Table):
    kind: Annotated[Literal["wall", "slab", "block"], one_of(["wall", "slab", "block"])] = "wall"
    thickness_mm: _Thickness
    length_m: Positive | None = None
    height_m: Positive | None = None


class Base(Table):
    """What a slab or block rests on."""

    kind: Annotated[Literal["ground", "concrete"], one_of(["ground", "concrete"])] = "ground"
    temperature_c: Annotated[Number, Field(ge=-40, le=90)] | None = None
    conductivity_w_mk: Annotated[Number, Field(ge=0.02, le=8)] | None = None
    heat_capacity_mj_m3k: Annotated[Number, Field(ge=0.02, le=5)] | None = None


class Cooling(Table):
    """Pipes cast into the pour."""

    spacing_mm: _Spacing
    layer_spacing_mm: _Spacing | None = None
    diameter_mm: Annotated[Number, Field(ge=8, le=100)]
    water_c: Annotated[Number, Field(ge=0, le=60)]
    wall_mm: NotNegative | None = None
    wall_conductivity_w_mk: Annotated[Number, Field(ge=0.05, le=500)] | None = None
    flow_l_min: Positive | None = None
    loop_length_m: Positive | None = None
    from_hours: Hours = 0
    until_hours: Hours | None = None

    @model_validator(mode="after")
    def _makes_sense(self) -> Self:
        for key, paired_key in (("wall_mm", "wall_conductivity_w_mk"), ("flow_l_min", "loop_length_m")):
            if self.states(key) != self.states(paired_key):
                raise ValueError(f"give {key} and {paired_key} together")
        if 2 * (self.wall_mm or 0) >= self.diameter_mm:
            raise ValueError("wall_mm leaves the pipe no bore")
        if self.until_hours is not None and self.until_hours <= self.from_hours:
            raise ValueError("until_hours must be later than from_hours")
        return self


class Adjacent(Table):
    thickness_mm: _Thickness


class Weather(Table):
    mean_c: Annotated[Number, Field(ge=-40, le=50)] = 15
    swing_c: Annotated[Number, Field(ge=0, le=25)] = 5
    wind_m_s: Wind | None = None
    sun_w_m2: Sun | None = None
    absorptance: Annotated[Number, Field(ge=0, le=1)] = 0.6


class Cover(Table):
    face: Annotated[Literal["both", "a", "b"], one_of(["both", "a", "b"])] = "both"
    from_hours: Hours = 0
    material: Annotated[str, one_of(COVER_CONDUCTANCES)] | None = None
    conductance_w_m2k: Annotated[Number, Field(ge=0, le=1e6)] | None = None
    added_m2k_w: Annotated[Number, Field(ge=0, le=20)] | None = None
    recorded: bool = False

    @property
    def is_only_added(self) -> bool:
        """Whether this is insulation over the cover that is already there."""
        return self.material is None and self.conductance_w_m2k is None

    @model_validator(mode="after")
    def _is_described(self) -> Self:
        if self.is_only_added and self.added_m2k_w is None:
            raise ValueError("give material or conductance_w_m2k, or added_m2k_w for insulation over the last cover")
        return self


class Thermocouple(Table):
    """A probe whose logger gives millivolts."""

    type: Annotated[Literal["k", "t", "j"], one_of(["k", "t", "j"])]
    cold_junction_channel: _ChannelName | None = None
    cold_junction_c: Annotated[Number, Field(ge=-40, le=90)] | None = None

    @model_validator(mode="after")
    def _has_one_cold_junction(self) -> Self:
        if (self.cold_junction_channel is None) == (self.cold_junction_c is None):
            raise ValueError("give one of cold_junction_channel and cold_junction_c, which is 0 for an ice point")
        return self


class VibratingWire(Table):
    """A gauge whose logger gives its frequency. The figures are on its calibration sheet."""

    gauge_factor: Annotated[Number, Field(gt=0, le=100)]
    batch_factor: Annotated[Number, Field(ge=0.5, le=1.5)] = 1
    expansion_microstrain_k: Annotated[Number, Field(ge=0, le=30)]
    reads: Annotated[Literal["hz", "digits"], one_of(["hz", "digits"])] = "hz"


class Sensor(Table):
    logger: _LoggerName | None = None
    channel: _ChannelName
    station: Title = "A"
    role: Annotated[Role, one_of(get_args(Role))]
    depth_mm: NotNegative = 0
    element: Annotated[Literal["new", "adjacent"], one_of(["new", "adjacent"])] = "new"
    temperature_channel: _ChannelName | None = None
    covered_at: Moment | None = None
    offset_c: Annotated[Number, Field(ge=-5, le=5)] = 0
    certificate: Title | None = None
    thermocouple: Thermocouple | None = None
    vibrating_wire: VibratingWire | None = None

    @model_validator(mode="after")
    def _keys_suit_the_role(self) -> Self:
        if self.temperature_channel and self.role not in GAUGES:
            raise ValueError("temperature_channel is only for strain and free_strain sensors")
        if (self.offset_c or self.thermocouple) and self.role in GAUGES:
            raise ValueError(f"{'offset_c' if self.offset_c else 'thermocouple'} is only for temperature sensors")
        if self.vibrating_wire and not self.temperature_channel:
            raise ValueError("vibrating_wire is for a strain gauge with a temperature_channel, to correct its wire by")
        if self.role == "free_strain" and not self.temperature_channel:
            raise ValueError("a free_strain gauge needs temperature_channel, since it has its own temperature")
        return self

    def shares_a_core_with(self, sensor: "Sensor") -> bool:
        return self.role == sensor.role == "core" and self.element == sensor.element and self.station != sensor.station

    @property
    def source(self) -> Channel:
        return Channel(self.logger or "", self.channel)

    @property
    def temperature_source(self) -> Channel | None:
        return Channel(self.logger or "", self.temperature_channel) if self.temperature_channel else None

    @property
    def cold_junction_source(self) -> Channel | None:
        name = self.thermocouple and self.thermocouple.cold_junction_channel
        return Channel(self.logger or "", name) if name else None

    @property
    def raw_unit(self) -> str:
        """Of the numbers that its logger sends."""
        if self.vibrating_wire:
            return "Hz" if self.vibrating_wire.reads == "hz" else "digits"
        return "mV" if self.thermocouple else "µε" if self.role in GAUGES else "°C"


class Exclusion(Table):
    """Readings that an engineer has ruled out. They are kept, and the time that they span is a gap."""

    logger: _LoggerName | None = None
    channel: _ChannelName
    start: Moment | None = None
    end: Moment | None = None
    reason: Remark

    @property
    def source(self) -> Channel:
        return Channel(self.logger or "", self.channel)


class Settlement(Table):
    """An engineer's answer to a doubt about a probe. The readings that it spans are then judged as they stand."""

    logger: _LoggerName | None = None
    channel: _ChannelName
    doubt: Title
    """Its `kind`, as the verdict gives it."""
    until: Moment | None = None
    """A doubt of that kind that begins later is a new one."""
    reason: Remark

    @property
    def source(self) -> Channel:
        return Channel(self.logger or "", self.channel)


class Pour(Table):
    """One placement of concrete. The pour file holds this as TOML, and the API as JSON."""

    name: Title
    project: Title | None = None
    simulated: bool = False
    timezone: ZoneName = "UTC"
    unit: ShownUnit | None = None
    cast_at: Moment
    monitored_until: Moment | None = None
    element: Element
    adjacent: Adjacent | None = None
    base: Base | None = None
    mix: Mix = Field(default_factory=Mix)
    strength: Strength = Field(default_factory=Strength)
    cooling: Cooling | None = None
    weather: Weather = Field(default_factory=Weather)
    covers: Annotated[tuple[Cover, ...], Field(max_length=100)] = ()
    limits: Limits = Field(default_factory=Limits)
    sensors: Annotated[tuple[Sensor, ...], Field(max_length=500)] = ()
    exclusions: Annotated[tuple[Exclusion, ...], Field(max_length=500)] = ()
    settlements: Annotated[tuple[Settlement, ...], Field(max_length=500)] = ()
    restraint: Restraint = Field(default_factory=Restraint)
    reinforcement: Reinforcement = Field(default_factory=Reinforcement)
    assumptions: DesignAssumptions = Field(default_factory=DesignAssumptions)
    cracking: Cracking = Field(default_factory=Cracking)

    @property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def shown_unit(self) -> Unit:
        return self.unit or self.limits.unit

    @property
    def cast_time(self) -> int:
        return self.instant(self.cast_at)

    @property
    def end_time(self) -> int | None:
        return self.instant(self.monitored_until) if self.monitored_until else None

    @property
    def max_gap(self) -> int:
        return round(self.limits.max_gap_minutes * MINUTE)

    @property
    def channels(self) -> list[Channel]:
        """Every channel that the pour reads, including its gauges' own thermometers and any cold junctions."""
        thermometers = [source for sensor in self.sensors if (source := sensor.temperature_source)]
        thermometers += [source for sensor in self.sensors if (source := sensor.cold_junction_source)]
        return list(dict.fromkeys([sensor.source for sensor in self.sensors] + thermometers))

    @property
    def gauges(self) -> set[Channel]:
        """The channels that read strain. Every other reads temperature."""
        return {sensor.source for sensor in self.sensors if sensor.role in GAUGES}

    @property
    def rests_on_base(self) -> bool:
        """A slab or block lies on a base if the pour has one, or gives its underside no cover."""
        return self.element.kind != "wall" and (bool(self.base) or all(cover.face == "a" for cover in self.covers))

    @property
    def face_b_is_aired(self) -> bool:
        """A block's face b includes its sides, which are in the air whatever it rests on."""
        return not self.rests_on_base or self.element.kind == "block"

    def raw_unit(self, channel: Channel) -> str:
        return next((sensor.raw_unit for sensor in self.sensors if sensor.source == channel), "°C")

    def reads_degrees(self, channel: Channel) -> bool:
        """Whether its logger sends temperatures, and not a strain or a signal to be converted."""
        return self.raw_unit(channel) == "°C"

    def time_at(self, hours: float) -> int:
        """The instant of an age."""
        return self.cast_time + round(hours * HOUR)

    def times_at(self, hours: NDArray[np.float64]) -> Times:
        return self.cast_time + np.round(hours * HOUR).astype(np.int64)

    def excluded_span(self, exclusion: Exclusion) -> tuple[int, int]:
        start, end = exclusion.start, exclusion.end
        return self.instant(start) if start else EARLIEST, self.instant(end) if end else LATEST

    def thickness_mm(self, element: str) -> float:
        return (self.adjacent if element == "adjacent" and self.adjacent else self.element).thickness_mm

    def depth_mm(self, sensor: Sensor) -> float:
        """Of a probe, from the nearest face. 0 for any other sensor."""
        if sensor.role == "core":
            return self.thickness_mm(sensor.element) / 2
        return sensor.depth_mm if sensor.role in FACES else 0

    def instant(self, when: datetime) -> int:
        """A time with no offset is in the pour's zone."""
        return instant(when) if when.tzinfo else local_instant(when, self.zone)

    @model_validator(mode="after")
    def _times_are_in_order(self) -> Self:
        cast, end = self.cast_time, self.end_time
        if end is not None and end <= cast:
            raise ValueError("monitored_until must be later than cast_at")
        return self

    @model_validator(mode="after")
    def _base_has_something_on_it(self) -> Self:
        if self.base and self.element.kind == "wall":
            raise ValueError('base: is for an element of kind "slab" or "block", and this is a wall')
        return self

    @model_validator(mode="after")
    def _strengths_have_their_inputs(self) -> Self:
        stated = self.limits.stated("differential")
        if stated and stated.by_strength and not self.strength.results:
            raise ValueError(f"limits.{stated.key}: steps by from_mpa need strength.results; an estimate cannot judge")
        if self.strength.target_mpa and not self.strength.results and not self.mix.strength_class:
            raise ValueError("strength.target_mpa needs strength.results or mix.strength_class")
        return self

    @model_validator(mode="after")
    def _cracking_has_its_inputs(self) -> Self:
        bars = self.reinforcement
        if 2 * ((bars.cover_mm or 0) + (bars.bar_mm or 0)) > self.element.thickness_mm:
            raise ValueError("reinforcement: the bars and cover of both faces do not fit in element.thickness_mm")
        if self.cracking.autogenous == "water" and not (self.mix.water_kg_m3 and self.mix.binder_kg_m3):
            raise ValueError('cracking.autogenous = "water" needs mix.water_kg_m3 and mix.binder_kg_m3')
        return self

    @model_validator(mode="after")
    def _sensors_fit_the_section(self) -> Self:
        seen: dict[Channel, list[Sensor]] = {}
        gauges = self.gauges
        for number, sensor in enumerate(self.sensors, start=1):
            place, half = f"sensors[{number}]", self.thickness_mm(sensor.element) / 2
            if sensor.role in FACES and sensor.depth_mm >= half:
                raise ValueError(
                    f"{place}.depth_mm: {sensor.depth_mm:g} is at or past the centre ({half:g} mm); "
                    "measure it from the sensor's own face"
                )
            # One core probe may serve several stations, but a channel cannot measure two things.
            earlier = seen.setdefault(sensor.source, [])
            if not all(sensor.shares_a_core_with(namesake) for namesake in earlier):
                raise ValueError(f"{place}: channel {sensor.source} is listed twice")
            if any(sensor.offset_c != namesake.offset_c for namesake in earlier):
                raise ValueError(f"{place}.offset_c: channel {sensor.source} has another offset at another station")
            if any(sensor.thermocouple != namesake.thermocouple for namesake in earlier):
                raise ValueError(f"{place}.thermocouple: channel {sensor.source} has another at another station")
            earlier.append(sensor)
            if (junction := sensor.cold_junction_source) and self.raw_unit(junction) != "°C":
                raise ValueError(f"{place}.thermocouple.cold_junction_channel: {junction.name} does not read °C")
            if sensor.covered_at and self.instant(sensor.covered_at) < self.cast_time:
                raise ValueError(f"{place}.covered_at: is before cast_at")
            if sensor.temperature_source in gauges:
                raise ValueError(f"{place}.temperature_channel: {sensor.temperature_channel} is a strain gauge")
        return self

    @model_validator(mode="after")
    def _exclusions_name_sensors(self) -> Self:
        for number, exclusion in enumerate(self.exclusions, start=1):
            if exclusion.source not in self.channels:
                raise ValueError(f"exclusions[{number}]: no sensor has the channel {exclusion.source}")
            start, end = self.excluded_span(exclusion)
            if end < start:
                raise ValueError(f"exclusions[{number}]: its end is before its start")
        return self

    @model_validator(mode="after")
    def _settlements_name_sensors(self) -> Self:
        for number, settlement in enumerate(self.settlements, start=1):
            if settlement.source not in self.channels:
                raise ValueError(f"settlements[{number}]: no sensor has the channel {settlement.source}")
            if settlement.until:
                self.instant(settlement.until)
        return self

    @model_validator(mode="after")
    def _derived_limits_have_their_inputs(self) -> Self:
        strengths, measured = self.mix.strengths_mpa, self.mix.strain_capacity_microstrain
        for rule in ("differential", "temperature_drop"):
            stated = self.limits.stated(rule)
            if stated is None or stated.steps:
                continue
            needs = f'limits.{stated.key} = "{getattr(self.limits, stated.key)}" needs'
            if strengths is None and (rule == "temperature_drop" or measured is None):
                raise ValueError(f"{needs} mix.strength_class")
            if strengths and strengths[1] < 20 and measured is None:
                raise ValueError(f"{needs} mix.strain_capacity_microstrain for a class below C16/20")
            if rule == "temperature_drop" and not self.restraint.factor:
                raise ValueError(f"{needs} a restraint.factor above 0")
        return self
