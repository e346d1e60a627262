"""Maturity and equivalent age."""

import inspect

import numpy as np

from earlyage._interface._arguments import Arguments, Numbers, Result, choice, stated
from earlyage.concrete import FUNCTIONS, Maturity


def maturity(
    hours: Numbers,
    temperature_c: Numbers,
    function: str = "en1992",
    *,
    activation_kj_mol: float | None = None,
    cold_kj_molk: float | None = None,
    reference_c: float | None = None,
    datum_c: float | None = None,
    c_value: float | None = None,
) -> Result:
    """The equivalent age, or the maturity in degree-hours, that concrete has gained.

    The functions differ fourfold at 60 °C, so use the one with which the strength was calibrated.

    Args:
        hours: The age at each reading, in order. One number is instead a time spent at a steady temperature.
        temperature_c: The temperature at each age, or one for all of them.
        function: `en1992`, `annex_d`, `arrhenius`, `nurse_saul` or `nen5970`.
        activation_kj_mol: The activation energy. `arrhenius` needs it, and `annex_d` takes 33 without it.
        cold_kj_molk: For `annex_d`, what each °C below 20 adds to that energy; else 0.
        reference_c: For `arrhenius`, the temperature at which an hour counts as an hour; else 20.
        datum_c: The temperature below which nothing is gained. `nurse_saul` needs it.
        c_value: The cement's C value. `nen5970` needs it.

    Returns:
        What was gained from the first reading to each reading, by the trapezium rule. It is in hours of equivalent
        age, or in °C·h for `nurse_saul` and `nen5970`. A step with a NaN at either end adds nothing.

    Raises:
        ValueError: The ages are out of order, a temperature is outside −50 to 150 °C, or a constant is lacking or
            belongs to another function.

    Source:
        `en1992` is EN 1992-1-1:2004 Eq. B.10. `annex_d` is Klausen, DaCS Report No. 02 (2018), Eq. 5.1. `arrhenius`
        and `nurse_saul` are ASTM C1074's. `nen5970` is NEN 5970's weighted maturity, from a secondary source.
    """
    constants = stated(
        activation_kj_mol=activation_kj_mol,
        cold_kj_molk=cold_kj_molk,
        reference_c=reference_c,
        datum_c=datum_c,
        c_value=c_value,
    )
    law = _law(choice("function", function, FUNCTIONS), constants)
    given = Arguments(hours=hours, temperature_c=temperature_c)
    if np.ndim(hours) == 0:
        return given.result(given["hours"] * law.rate(given["temperature_c"]))
    given.require_a_log()
    return given.result(law.gains(np.diff(given["hours"]), given["temperature_c"]))


def _law(function: str, constants: dict[str, Numbers]) -> Maturity:
    parameters = inspect.signature(FUNCTIONS[function]).parameters
    for name, value in constants.items():
        if name not in parameters:
            raise ValueError(f"the function {function} has no constant {name}, but it is given as {value!r}")
        if np.ndim(value):
            raise ValueError(f"{name} must be one number, but has shape {np.shape(value)}")
    for name, parameter in parameters.items():
        if parameter.default is parameter.empty and name not in constants:
            raise ValueError(f"the function {function} needs {name}, which is None")
    return FUNCTIONS[function](**{name: float(value) for name, value in Arguments(**constants).arrays.items()})
