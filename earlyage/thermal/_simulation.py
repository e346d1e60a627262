"""The temperatures of a hardening body, for many members at once. Every array ends in its members."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from earlyage.arrays import Array, Index, Precision
from earlyage.heat import KELVIN
from earlyage.thermal._conduction import Conduction
from earlyage.thermal._hydration import Hydration, Members
from earlyage.thermal._mesh import Line, layer, node_count, sampler

# A month's heat reaches about 1.5 m into a base, so the far side of this one hardly matters.
_BASE_M, _BASE_NODES = 4.0, 13
# A face can jump in a very short step, which must not be carried on through the next.
_SHORTEST_TREND_HOURS = 0.25


@dataclass(frozen=True)
class Material:
    conductivity_w_mk: float
    heat_capacity_j_m3k: float

    def layer(self, length_m: float, nodes: int) -> Line:
        return layer(length_m, self.conductivity_w_mk, self.heat_capacity_j_m3k, nodes)


@dataclass(frozen=True)
class Body:
    thickness_m: float
    concrete: Material
    base: Material | None = None
    """What face b rests on. It gives no heat, and under a block it carries heat only downwards."""
    plan_m: tuple[float, ...] = ()
    """The length and breadth of a block, whose sides have face b's cover."""
    plan_fineness: float = 1.0

    def coarser(self) -> "Body":
        """For many members. A side is then out by up to 1 % of a sudden change, for an hour or two."""
        return replace(self, plan_fineness=0.6)

    @property
    def nodes(self) -> int:
        """Those through the concrete's thickness."""
        return node_count(self.thickness_m)

    @cached_property
    def through(self) -> Line:
        own = self.concrete.layer(self.thickness_m, self.nodes)
        return own.joined(self.base.layer(_BASE_M, _BASE_NODES)) if self.base else own

    @cached_property
    def across(self) -> list[Line]:
        return [self.concrete.layer(side, node_count(side, self.plan_fineness)).halved() for side in self.plan_m]

    @cached_property
    def fresh(self) -> Array:
        """The share of each node's heat capacity that is new concrete, as a column."""
        own = self.concrete.layer(self.thickness_m, self.nodes).capacity
        return (np.pad(own, (0, len(self.through.capacity) - self.nodes)) / self.through.capacity)[:, None]


@dataclass(frozen=True)
class Exposure:
    """What a body meets, at each time or in each step between two times."""

    hours: Array
    air_c: Array
    """At each time."""
    conductance_w_m2k: Array
    """In each step, for faces a and b."""
    sun_c: Array
    """In each step, how much warmer the sun makes the air seem: to face a, and to face b or a block's sides."""
    pipes_per_hour: Array
    """In each step, the rate at which cooling pipes close the gap to their water."""
    water_c: float

    def take(self, which: Index) -> "Exposure":
        parts = (self.air_c, self.conductance_w_m2k, self.sun_c, self.pipes_per_hour)
        air_c, conductance, sun_c, pipes = (part[..., which] for part in parts)
        return Exposure(self.hours, air_c, conductance, sun_c, pipes, self.water_c)


@dataclass(frozen=True)
class State:
    temperature_c: Array
    warming_c_hour: Array
    age_hours: Array

    def take(self, which: Index) -> "State":
        return State(self.temperature_c[..., which], self.warming_c_hour[..., which], self.age_hours[..., which])


def side_by_side(states: list[State]) -> State:
    return State(
        *(np.concatenate(parts, axis=-1) for parts in zip(*(vars(state).values() for state in states), strict=True))
    )


@dataclass(frozen=True)
class History:
    profile_c: Array
    """At each time, the nodes from face a to face b, on the line through the body's centre."""
    sides_c: Array
    """At each time, the middle of each of a block's two kinds of side."""
    states: dict[int, State]
    """By the index of their time: those that were asked for, and the last."""

    @property
    def end(self) -> State:
        return self.states[len(self.profile_c) - 1]

    def at(self, shares: Array) -> Array:
        """Temperatures at these shares of the thickness from face a, as (times, shares, members)."""
        return sampler(self.profile_c.shape[1], tuple(shares)).astype(self.profile_c.dtype) @ self.profile_c

    def hottest_c(self) -> Array:
        hottest: Array = self.at(np.linspace(0, 1, 41)).max(axis=1)
        # Fresh concrete meets its base in a step, which a polynomial overshoots.
        hottest[0] = self.profile_c[0].max(axis=0)
        return hottest


def placed(body: Body, placing_c: Array, base_c: Array) -> State:
    column = body.fresh * placing_c + (1 - body.fresh) * base_c
    temperature = np.tile(column, [len(line.capacity) for line in body.across] + [1, 1])
    return State(temperature, np.zeros_like(temperature), np.zeros_like(temperature[..., : body.nodes, :]))


def simulate(
    body: Body,
    members: Members,
    exposure: Exposure,
    start: State,
    *,
    keep: Collection[int] = (),
    prescribed_rise_c: Array | None = None,
) -> History:
    """Each node hydrates at its own temperature, unless the rise by each time is prescribed, as in C660."""
    own, middle, count = body.nodes, (-1,) * len(body.plan_m), len(members.activation_k)
    # Single precision is good to a thousandth of a degree here, and makes a wide run twice as fast.
    kind: Precision = np.float64 if count == 1 else np.float32
    through, across = _conduction(body, members, exposure, kind)
    hydration = Hydration(members, start.age_hours, kind)
    steps, air_c = np.diff(exposure.hours).round(9), exposure.air_c

    # Temperatures are held above the air's. A change in the air is then one more source, the same along every axis.
    air_change = np.diff(air_c, axis=0, prepend=air_c[:1])
    trend_hours = np.maximum(np.append(1, steps), _SHORTEST_TREND_HOURS)
    reach = steps / 2 / trend_hours[:-1]
    midway_air_k = _rows(air_c[:-1] + air_change[:-1] * reach[:, None] + KELVIN, kind)
    air_fall, pipes = (
        _rows(-air_change[1:], kind),
        _rows(np.minimum(exposure.pipes_per_hour * steps[:, None], 0.9), kind),
    )
    is_piped = np.ravel(exposure.pipes_per_hour.any(axis=1)).tolist()
    above, change = (start.temperature_c - air_c[0]).astype(kind), start.warming_c_hour.astype(kind)
    fresh, gain = np.broadcast_to(body.fresh[:own], hydration.age_hours.shape).astype(kind), np.empty_like(above)
    concrete = (..., slice(own), slice(None))

    def state(time: int) -> State:
        warming = (change + air_change[time]) / trend_hours[time]
        return State(above + air_c[time], warming, hydration.age_hours.astype(np.float64))

    sides = [(*middle[:axis], 0, *middle[axis + 1 :], own // 2) for axis in range(len(middle))]
    centre = (*middle, slice(own))
    profiles, sides_c = (np.empty((len(air_c), size, count), kind) for size in (own, len(sides)))
    states = {}

    def record(time: int) -> None:
        profiles[time] = above[centre]
        for number, side in enumerate(sides):
            sides_c[time, number] = above[side]

    record(0)
    for step, (hours, ahead) in enumerate(zip(steps.tolist(), reach.tolist(), strict=True)):
        if step in keep:
            states[step] = state(step)
        midway_k = change[concrete] * ahead
        midway_k += above[concrete]
        midway_k += midway_air_k[step]
        heating = hydration.advance(hours, midway_k)
        if prescribed_rise_c is not None:
            heating[:] = prescribed_rise_c[step + 1] - prescribed_rise_c[step]
        if is_piped[step]:
            heating -= (midway_k - (exposure.water_c + KELVIN)) * pipes[step]
        if body.base:
            gain[...] = air_fall[step]
            gain[concrete] += heating * fresh
        else:
            gain = heating + air_fall[step]
        before, above = above, above.copy() if across else above
        for axis, conduction in enumerate(across):
            part, part_gain = above[concrete].swapaxes(axis, -2), gain[concrete].swapaxes(axis, -2)
            part[...] = conduction.step(step, hours * 3600, part, part_gain) - part_gain
        above = through.step(step, hours * 3600, above, gain)
        change = above - before
        record(step + 1)

    air = air_c[:, None].astype(kind)
    return History(profiles + air, sides_c + air, states | {len(steps): state(len(steps))})


def sliced(exposure: Exposure, first: int, last: int) -> Exposure:
    """From one time to another, by their indices."""
    return replace(
        exposure,
        hours=exposure.hours[first : last + 1],
        air_c=exposure.air_c[first : last + 1],
        conductance_w_m2k=exposure.conductance_w_m2k[first:last],
        sun_c=exposure.sun_c[first:last],
        pipes_per_hour=exposure.pipes_per_hour[first:last],
    )


def _conduction(
    body: Body, members: Members, exposure: Exposure, kind: Precision
) -> tuple[Conduction, list[Conduction]]:
    factor, conductance = members.conductivity_factor, exposure.conductance_w_m2k
    sun = conductance * exposure.sun_c
    across = [Conduction(line, [0], factor, conductance[:, 1:], sun[:, 1:], kind) for line in body.across]
    if body.base:
        return Conduction(body.through, [0], factor, conductance[:, :1], sun[:, :1], kind), across
    if body.plan_m:
        sun = sun * [[1], [0]]
    return Conduction(body.through, [0, body.nodes - 1], factor, conductance, sun, kind), across


def _rows(values: Array, kind: Precision) -> list[Any]:
    """A row for each step. One member's are plain numbers, which NumPy takes twice as fast as a row of one."""
    return list(values[:, 0].tolist() if values.shape[1] == 1 else values.astype(kind))
