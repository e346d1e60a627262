"""The difference between the mean temperatures of the new concrete and the element beside it."""

from dataclasses import dataclass

import numpy as np

from compliance.evidence import IN_CONCRETE, Evidence, Rank, Section, coldest, hottest, section
from compliance.verdict._rules._rule import Measurement, Rule, Trace, Working
from earlyage.arrays import Array
from pourdata.readings import Times


@dataclass(frozen=True)
class _Mean:
    label: str
    cut: Section
    values: Array
    one_face: Array
    other_face: Array
    uncorrected: Array

    def working(self, index: int) -> list[str]:
        assert self.cut.core is not None
        return [
            f"{self.label}: Tm = (4 × {self.cut.core.values[index]:.2f} + {self.one_face[index]:.2f} + "
            f"{self.other_face[index]:.2f}) / 6 = {self.values[index]:.2f} °C.",
            *self.cut.working(index),
        ]


def measure(evidence: Evidence) -> Measurement:
    found = Measurement()
    new = [station for station in evidence.stations() if _gives_a_mean(evidence, station, "new")]
    for old in evidence.stations(element="adjacent"):
        if _gives_a_mean(evidence, old, "adjacent"):
            found.traces += [_trace(evidence, station, old) for station in ([old] if old in new else new)]
        else:
            found.lacking.append(f"Station {old} of the adjacent element needs a core and a face sensor.")
    if not new:
        found.lacking.append("No station in the new concrete has both a core and a face sensor.")
    if not evidence.stations(element="adjacent"):
        found.lacking.append('The pour has no sensor with element = "adjacent".')
    elif evidence.pour.adjacent is None:
        found.assumptions.append("The adjacent element is as thick as the new one.")
    return found


def _gives_a_mean(evidence: Evidence, station: str, element: str) -> bool:
    roles = {sensor.role for sensor in evidence.sensors(*IN_CONCRETE, station=station, element=element)}
    return "core" in roles and len(roles) > 1


def _mean(evidence: Evidence, station: str, element: str, grid: Times, rank: Rank) -> _Mean:
    cut = section(evidence, station, grid, element=element, core_rank=rank, face_rank=rank)
    max_gap = evidence.pour.max_gap
    label = "New concrete" if element == "new" else "Adjacent element"
    return evidence.once(
        (_Mean, id(cut)),
        grid,
        lambda: _Mean(label, cut, *cut.mean(grid, max_gap), cut.mean(grid, max_gap, corrected=False)[0]),
    )


def _trace(evidence: Evidence, new: str, old: str) -> Trace:
    grid = evidence.grid(
        evidence.sensors(*IN_CONCRETE, station=new) + evidence.sensors(*IN_CONCRETE, station=old, element="adjacent")
    )
    # Either element may be the warmer, and duplicates are read in the way that widens the difference.
    pairs = [
        (_mean(evidence, new, "new", grid, one), _mean(evidence, old, "adjacent", grid, other))
        for one, other in ((hottest, coldest), (coldest, hottest))
    ]
    differences = [np.abs(fresh.values - older.values) for fresh, older in pairs]
    as_read = [np.abs(fresh.uncorrected - older.uncorrected) for fresh, older in pairs]
    wider = differences[1] > differences[0]
    values, uncorrected = np.where(wider, differences[1], differences[0]), np.where(wider, as_read[1], as_read[0])

    def explain(index: int) -> Working:
        fresh, older = pairs[int(wider[index])]
        result = f"Difference = |{fresh.values[index]:.2f} − {older.values[index]:.2f}| = {values[index]:.2f} °C."
        return Working(
            fresh.cut.sensors(index) + older.cut.sensors(index),
            [*fresh.working(index), *older.working(index), result],
        )

    one, other = (mean.cut for mean in pairs[0])
    station = new if new == old else f"{new} against {old}"
    return Trace(station, grid, values, explain, one.outages + other.outages, one.partial | other.partial, uncorrected)


RULE = Rule(
    title="Difference from the adjacent element",
    clause="CIRIA C660 §7.1, Table 7.2 C and Eq. 7.3",
    measure=measure,
    on_action="Insulate the colder element near the joint, and tell the engineer.",
    on_breach=(
        "Insulate the colder element near the joint, and tell the engineer. Once the pour has cooled to "
        "ambient, inspect for cracks running from the joint, and repair any that are wider than allowed."
    ),
    has_own_chart=True,
)
