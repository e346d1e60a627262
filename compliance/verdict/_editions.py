"""The editions of the rules. Rules improve, and a seal must verify for decades under those that made it.

A released edition never changes, and nor does a check or a rule that it names. To judge otherwise, write a new check,
and list it in a new edition. The records in tests/fixtures hold each released edition to what it sealed.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from types import MappingProxyType
from typing import TypeVar

from compliance.evidence import (
    ProbeCheck,
    Screening,
    cold_cores,
    disagreeing_duplicates,
    flat_readings,
    lone_spikes,
    misplaced,
    newest_jump,
    out_of_range,
    ruled_out,
    sudden_zeros,
    without_a_number,
)
from compliance.verdict._alternatives import (
    CONFLICTS_AT_HIGHEST,
    CONFLICTS_AT_LOWEST,
    CONFLICTS_AT_WIDEST,
    HELD_IS_TRUE,
    JUMP_IS_REAL,
    Alternative,
)
from compliance.verdict._rules import RULES, Rule
from earlyage.probes import STRAIN, TEMPERATURE
from pourdata.errors import InputError
from pourdata.instants import DAY
from pourdata.pours import Pour, Table
from pourdata.readings import Flag


@dataclass(frozen=True)
class Edition:
    number: int
    screening: Screening
    probe_checks: tuple[tuple[ProbeCheck, ...], ...]
    """In stages. A probe that one stage discredits is left out of the next."""
    alternatives: tuple[Alternative, ...]
    rules: Mapping[str, Rule]
    defaults: Mapping[tuple[str, str], float | str]
    """For each table and key of the pour file that bears on a verdict, the value where the pour states none."""
    common_differential_c: float
    """How far a pour with no differential limit must cool."""
    look_ahead: int
    """Readings this long after the end are not judged, but can show that the last one was a spike."""

    def with_defaults(self, pour: Pour) -> Pour:
        """The pour with this edition's defaults in the place of today's. They still count as not stated."""
        for (name, key), default in self.defaults.items():
            table: Table = getattr(pour, name)
            if not table.states(key) and getattr(table, key) != default:
                pour = _with_unstated(pour, name, _with_unstated(table, key, default))
        return pour


_Table = TypeVar("_Table", bound=Table)


def _with_unstated(table: _Table, key: str, value: object) -> _Table:
    changed = table.model_copy(update={key: value})
    if not table.states(key):
        changed.model_fields_set.remove(key)
    return changed


_FIRST = Edition(
    number=1,
    screening=Screening(
        temperature=TEMPERATURE,
        strain=STRAIN,
        checks=MappingProxyType(
            {
                Flag.EXCLUDED: ruled_out,
                Flag.OPEN: without_a_number,
                Flag.IMPOSSIBLE: out_of_range,
                Flag.ZERO: sudden_zeros,
                Flag.SPIKE: lone_spikes,
                Flag.UNCONFIRMED: newest_jump,
            }
        ),
    ),
    probe_checks=((flat_readings, misplaced), (cold_cores, disagreeing_duplicates)),
    alternatives=(JUMP_IS_REAL, HELD_IS_TRUE, CONFLICTS_AT_WIDEST, CONFLICTS_AT_HIGHEST, CONFLICTS_AT_LOWEST),
    rules=MappingProxyType(dict(RULES)),
    defaults=MappingProxyType(
        {
            ("limits", "max_gap_minutes"): 90,
            ("limits", "surface_correction"): "parabolic",
            ("limits", "surface_to_air_when"): "always",
            ("weather", "mean_c"): 15,
        }
    ),
    common_differential_c=20.0,  # §7.1
    look_ahead=DAY,
)

_SECOND = replace(_FIRST, number=2, screening=replace(_FIRST.screening, keeps_sources_apart=True))

EDITIONS = {edition.number: edition for edition in (_FIRST, _SECOND)}
CURRENT_EDITION = EDITIONS[max(EDITIONS)]


def edition_numbered(number: int | None) -> Edition:
    """What names no edition was judged before they were named, by the first. Raises `InputError` for an unknown one."""
    if number is None:
        return _FIRST
    if number not in EDITIONS:
        raise InputError(f"it was judged by edition {number} of the rules, which this Pourwatch lacks; upgrade it")
    return EDITIONS[number]
