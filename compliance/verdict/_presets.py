"""Limits from published specifications, each with its source. A pour keeps its own copy of the numbers."""

from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Preset:
    title: str
    limits: dict[str, Any]
    """As in the pour file."""
    caution: str


PRESETS = {
    "ciria_c660": Preset(
        "CIRIA C660",
        {"peak_c": 70, "differential_c": 20, "source": "CIRIA C660 (2007), §7.1: the commonly specified values"},
        "Beside another element, §7.1 also limits the difference of the means: commonly 15 °C, or 20 °C if they are "
        "cast together. Add that where the neighbour has probes.",
    ),
    "aci_301": Preset(
        "ACI 301",
        {"peak_f": 160, "differential_f": 35, "source": "ACI 301-20, mass concrete, as given in ACI's FAQ 889 and 891"},
        "Face probes are corrected to the surface. If the contract judges the probe's own reading, turn that off.",
    ),
    "gb_50496": Preset(
        "GB 50496",
        {
            "rise_c": 50,
            "differential_c": 25,
            "cooling_rate_c_day": 2,
            "surface_to_air_c": 20,
            "surface_to_air_when": "uncovered",
            "surface_correction": "none",
            "source": "GB 50496, clause 3.0.4, from excerpts of the clause",
        },
        "Its surface is 50 mm deep, so put the face probes there. It needs an air probe.",
    ),
}
