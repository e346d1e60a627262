"""A heat law fitted to heat released against equivalent age."""

from dataclasses import dataclass

import numpy as np

from earlyage._least_squares import fit
from earlyage.arrays import Array, Index
from earlyage.heat._laws import FORMS

_NAMES = list(FORMS)
_POINTS = 60


@dataclass(frozen=True)
class FittedLaw:
    law: str
    ultimate_kj_kg: float
    time_hours: float
    shape: float
    delay_hours: float

    def at(self, age_hours: Array) -> Array:
        active = np.maximum(age_hours - self.delay_hours, 0)
        return self.ultimate_kj_kg * FORMS[self.law].share(active, self.time_hours, self.shape)


def fit_laws(records: list[tuple[Array, Array]]) -> list[tuple[FittedLaw, float]]:
    """Each law with its root-mean-square error in kJ/kg, the best first. A record is its ages and its heats.

    Each is read at ages evenly spaced in their logarithm, so that its own sampling does not weigh.
    """
    ages = [np.geomspace(max(hours[0], 2), hours[-1], _POINTS) for hours, _ in records]
    heats = np.concatenate([np.interp(at, *record) for at, record in zip(ages, records, strict=True)])
    age_hours = np.concatenate(ages)

    def law(unknowns: Array, which: int) -> FittedLaw:
        name, (heat, time, shape, delay) = _NAMES[which], np.clip(unknowns, -4, 4).tolist()
        return FittedLaw(
            name,
            float(heats.max() * np.exp(0.2 + 0.25 * heat)),
            float(FORMS[name].time_hours * np.exp(time)),
            float(FORMS[name].shape * np.exp(0.35 * shape)),
            float(np.exp(delay)),
        )

    def misfits(unknowns: Array, which: Index) -> Array:
        modelled = np.array([law(column, form).at(age_hours) for column, form in zip(unknowns.T, which, strict=True)])
        return np.asarray((modelled - heats).T / (0.01 * heats.max()))

    fits = fit(misfits, np.zeros((4, len(_NAMES))), rounds=60)
    laws = [law(law_fit.unknowns, which) for which, law_fit in enumerate(fits)]
    errors = [float(np.sqrt(np.mean((fitted.at(age_hours) - heats) ** 2))) for fitted in laws]
    return sorted(zip(laws, errors, strict=True), key=lambda pair: pair[1])
