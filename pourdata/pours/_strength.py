"""How a pour's strength follows from its maturity."""

import inspect
from functools import lru_cache
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from earlyage.concrete import CEMENT_CLASSES, FUNCTIONS, Maturity, StrengthCurve, fit_strength
from pourdata.pours._mix import Activation
from pourdata.pours._table import Number, Positive, Table, one_of

_CONSTANTS = ("activation_kj_mol", "cold_kj_molk", "reference_c", "datum_c", "c_value")
_Megapascals = Annotated[Positive, Field(le=250)]


class Result(Table):
    """A crushed specimen, with its maturity, or else its age at a steady temperature."""

    mpa: _Megapascals
    maturity: Positive | None = None
    hours: Positive | None = None
    curing_c: Annotated[Number, Field(ge=1, le=90)] = 20

    @model_validator(mode="after")
    def _has_a_maturity(self) -> Self:
        if (self.maturity is None) == (self.hours is None) or (self.maturity and self.states("curing_c")):
            raise ValueError("give either maturity, or hours and curing_c")
        return self


class Strength(Table):
    function: Annotated[str, one_of(FUNCTIONS)] = "en1992"
    activation_kj_mol: Activation | None = None
    cold_kj_molk: Annotated[Number, Field(ge=0, le=5)] | None = None
    reference_c: Annotated[Number, Field(ge=10, le=30)] | None = None
    datum_c: Annotated[Number, Field(ge=-20, le=15)] | None = None
    c_value: Annotated[Number, Field(ge=1.01, le=2.5)] | None = None
    specimen: Annotated[Literal["cube", "cylinder"], one_of(["cube", "cylinder"])] = "cube"
    cement_class: Annotated[str, one_of(CEMENT_CLASSES)] | None = None
    target_mpa: _Megapascals | None = None
    results: Annotated[tuple[Result, ...], Field(max_length=200)] = ()

    @property
    def maturity(self) -> Maturity:
        return FUNCTIONS[self.function](**{key: getattr(self, key) for key in _CONSTANTS if self.states(key)})

    @property
    def curve(self) -> StrengthCurve | None:
        """The calibration, if there are results."""
        rate = self.maturity.rate
        ages = [
            result.maturity or (result.hours or 0) * float(rate(np.array(result.curing_c))) for result in self.results
        ]
        return _fitted(tuple(ages), tuple(result.mpa for result in self.results)) if ages else None

    @model_validator(mode="after")
    def _constants_suit_the_function(self) -> Self:
        takes = inspect.signature(FUNCTIONS[self.function]).parameters
        for key in _CONSTANTS:
            if self.states(key) and key not in takes:
                raise ValueError(f'{key} is not a constant of function = "{self.function}"')
            if key in takes and takes[key].default is inspect.Parameter.empty and not self.states(key):
                raise ValueError(f'function = "{self.function}" needs {key}')
        _ = self.curve  # refuses results that cannot be fitted
        return self


@lru_cache(maxsize=256)
def _fitted(maturities: tuple[float, ...], strengths_mpa: tuple[float, ...]) -> StrengthCurve:
    if min(maturities) <= 0:
        raise ValueError("a specimen cured at or below datum_c has no maturity")
    return fit_strength(np.array(maturities), np.array(strengths_mpa))
