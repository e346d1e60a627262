"""The rules. A new one is a file here, a line in this table, and its key in `storage._pours.limits`."""

from compliance._rules import (
    adjacent_mean,
    cooling_rate,
    differential,
    minimum,
    peak,
    placing,
    rise,
    surface_to_air,
    temperature_drop,
)

RULES = {
    "peak": peak.RULE,
    "differential": differential.RULE,
    "adjacent_mean": adjacent_mean.RULE,
    "temperature_drop": temperature_drop.RULE,
    "placing": placing.HIGHEST,
    "placing_minimum": placing.LOWEST,
    "rise": rise.RULE,
    "minimum": minimum.RULE,
    "cooling_rate": cooling_rate.RULE,
    "surface_to_air": surface_to_air.RULE,
}
