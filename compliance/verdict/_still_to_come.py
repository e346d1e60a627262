"""What may yet strain a pour whose core has cooled, and so keeps it from being complete."""

from collections.abc import Callable, Mapping

import numpy as np

from compliance.concrete import aired_faces, resistance_m2k_w
from compliance.evidence import Curve, Evidence, coldest_air_c
from compliance.verdict._limits import Limit
from compliance.wording import Fact
from pourdata.instants import DAY, LATEST
from pourdata.quantities import Instant

StillToCome = Callable[[Evidence, Mapping[str, Limit], Curve], Fact | None]
"""Is given the hottest core, and says why monitoring cannot end."""

_REBOUND = DAY
"""A core warms again for at least this long after its pipes stop."""


def pipes_unsettled(evidence: Evidence, _limits: Mapping[str, Limit], core: Curve) -> Fact | None:
    if (pipes := evidence.pour.cooling) is None:
        return None
    if pipes.until_hours is None:
        return Fact("pipes_never_stop")
    stopped, last = evidence.pour.time_at(pipes.until_hours), int(core.times[-1])
    if last < stopped:
        return Fact("pipes_still_run", until=Instant(stopped))
    yesterday_c = np.interp(last - DAY, core.times, core.values)
    has_settled = last >= stopped + _REBOUND and core.values[-1] <= min(
        yesterday_c, core.values[core.times >= stopped].max()
    )
    return None if has_settled else Fact("pipes_rebound")


def cover_to_come_off(evidence: Evidence, limits: Mapping[str, Limit], core: Curve) -> Fact | None:
    """No surface can be colder than the night, so a core within the limit of that is safe under any cover."""
    pour, last = evidence.pour, int(core.times[-1])
    lighter = [
        pour.time_at(cover.from_hours)
        for face in aired_faces(pour).values()
        for number, cover in enumerate(face[1:], start=1)
        if pour.time_at(cover.from_hours) > last
        and resistance_m2k_w(face[: number + 1]) < resistance_m2k_w(face[:number])
    ]
    over_the_night_c = core.values[-1] - coldest_air_c(evidence, last - DAY, last)
    for rule in ("differential", "surface_to_air") if lighter else ():
        if rule in limits and over_the_night_c > np.nanmin(
            limits[rule].at(np.array([*lighter, LATEST - 1])), initial=np.inf
        ):
            return Fact("cover_still_to_come_off", at=Instant(min(lighter)))
    return None
