"""Heat flow through the thickness of a section. CIRIA C660 §A2.1, with convective faces."""

from dataclasses import dataclass

import numpy as np

from earlyage._arrays import Array

_CELLS = 40
# A week's heat reaches about 0.8 m into concrete, so the far side of this base hardly matters.
_BASE_M = 4.0
_BASE_CELLS = 24


@dataclass(frozen=True)
class Body:
    """A section, and what it is made of."""

    thickness_m: float
    conductivity_w_mk: float
    heat_capacity_j_m3k: float
    initial_c: float
    base_c: float | None = None
    """Given when face b rests on a deep base, which conducts like the concrete and gives no heat."""


def temperatures(
    body: Body, step_hours: float, adiabatic_rise_c: Array, ambient_c: Array, conductance_w_m2k: Array
) -> Array:
    """Temperature at each time (rows) and at evenly spaced depths from face a to face b (columns).

    `adiabatic_rise_c` and `ambient_c` have a value for each time, the first being zero hours.
    `conductance_w_m2k` has a row for each step between them, and a column for each face.

    The guide steps explicitly. Here each step is the exact solution of the finite-volume equations,
    so that any step is stable in a section of any thickness.
    """
    widths = np.full(_CELLS, body.thickness_m / _CELLS)
    if body.base_c is not None:
        widths = np.append(widths, np.diff(_BASE_M * np.linspace(0, 1, _BASE_CELLS + 1) ** 2))
    volume = _share_between_nodes(widths)
    fresh = _share_between_nodes(np.where(np.arange(len(widths)) < _CELLS, widths, 0)) / volume
    capacity = volume * body.heat_capacity_j_m3k
    state = fresh * body.initial_c + (1 - fresh) * (body.base_c or 0.0)

    seconds = step_hours * 3600
    history = np.empty((len(ambient_c), _CELLS + 1))
    history[0] = state[: _CELLS + 1]
    steppers: dict[tuple[float, float], tuple[Array, Array, Array]] = {}
    for step, (face_a, face_b) in enumerate(conductance_w_m2k.tolist()):
        if (face_a, face_b) not in steppers:
            loss = np.zeros(len(volume))
            loss[0], loss[-1] = face_a, face_b if body.base_c is None else 0
            carry, gain = _step_matrices(body.conductivity_w_mk / widths, loss, capacity, seconds)
            steppers[face_a, face_b] = carry, gain @ (capacity * fresh) / seconds, gain @ loss
        carry, from_hydration, from_air = steppers[face_a, face_b]
        state = (
            carry @ state
            + from_hydration * (adiabatic_rise_c[step + 1] - adiabatic_rise_c[step])
            + from_air * (ambient_c[step] + ambient_c[step + 1]) / 2
        )
        history[step + 1] = state[: _CELLS + 1]
    return history


def _share_between_nodes(cells: Array) -> Array:
    return np.convolve(cells, [0.5, 0.5]).astype(np.float64)


def _step_matrices(links: Array, loss: Array, capacity: Array, seconds: float) -> tuple[Array, Array]:
    """For C dT/dt = −K T + q with steady q, the matrices of T' = carry T + gain q."""
    stiffness = np.diag(2 * _share_between_nodes(links) + loss) - np.diag(links, 1) - np.diag(links, -1)
    root = np.sqrt(capacity)
    rates, modes = np.linalg.eigh(stiffness / np.outer(root, root))
    rates = np.maximum(rates, 1e-18)  # a perfectly insulated body has a mode that never decays
    left = modes / root[:, None]
    carry = (left * np.exp(-rates * seconds)) @ (modes.T * root)
    gain = (left * (-np.expm1(-rates * seconds) / rates)) @ left.T
    return carry, gain
