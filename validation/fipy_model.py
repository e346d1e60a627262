"""`predict` against the same hardening pour in FiPy, an independent finite-volume program."""

from typing import Any

import fipy
import numpy as np

from compliance.forecast import predict
from earlyage.arrays import Array
from pourdata.pours import parse_pour

_CONDUCTIVITY, _CAPACITY, _BINDER = 2.0, 2.4e6, 350
_GROUND_CONDUCTIVITY, _GROUND_CAPACITY, _GROUND_C = 1.2, 2.0e6, 12.0
_PLACING_C, _AIR_C, _SWING_C = 20.0, 15.0, 5.0
_HEAT_KJ_KG, _TIME_HOURS, _SHAPE, _ACTIVATION_KJ_MOL = 400.0, 15.0, 0.9, 38.3
_COVERED, _BARE, _STRUCK_HOURS = 3.2, 20.0, 48
_STEP_HOURS = 1 / 6


def fipy_error_c(thickness_m: float, plan_m: tuple[float, ...], hours: float) -> float:
    """The greatest difference at the core and the top, from the first hour on.

    With no `plan_m` it is a slab on the ground, and otherwise a block in the air. The air swings through the
    day, and the covers come off at 48 h.
    """
    pour: dict[str, Any] = {
        "name": "Reference",
        "cast_at": "2026-06-01T09:00:00Z",
        "element": {"kind": "block" if plan_m else "slab", "thickness_mm": 1000 * thickness_m}
        | dict(zip(("length_m", "height_m"), plan_m, strict=False)),
        "mix": {"binder_kg_m3": _BINDER, "placing_c": _PLACING_C, "conductivity_w_mk": _CONDUCTIVITY},
        "weather": {"mean_c": _AIR_C, "swing_c": _SWING_C},
        "covers": [{"conductance_w_m2k": _COVERED}, {"from_hours": _STRUCK_HOURS, "conductance_w_m2k": _BARE}],
    }
    pour["mix"]["heat"] = {"law": "exponential", "ultimate_kj_kg": _HEAT_KJ_KG, "time_hours": _TIME_HOURS}
    pour["mix"]["heat"] |= {"shape": _SHAPE, "activation_kj_mol": _ACTIVATION_KJ_MOL}
    if not plan_m:
        pour["base"] = {"temperature_c": _GROUND_C, "conductivity_w_mk": _GROUND_CONDUCTIVITY}
        pour["base"]["heat_capacity_mj_m3k"] = _GROUND_CAPACITY / 1e6
    ours = predict(parse_pour(pour), end_hours=hours)
    times, core_c, top_c = _solve(thickness_m, plan_m, hours)
    errors = [ours.core_c - np.interp(ours.hours, times, core_c), ours.face_a_c - np.interp(ours.hours, times, top_c)]
    return float(np.abs(errors)[:, ours.hours >= 1].max())


def _graded(length_m: float, cells: int) -> Array:
    """Widths that grow away from a face."""
    widths = np.linspace(1, 3, cells)
    return np.asarray(widths * length_m / widths.sum())


def _air_c(hours: float) -> float:
    return float(_AIR_C + _SWING_C * np.cos(2 * np.pi * (9 + hours - 15) / 24))


def _solve(thickness_m: float, plan_m: tuple[float, ...], hours: float) -> tuple[Array, Array, Array]:
    """By Crank-Nicolson. A block is solved in one eighth, from a corner to its centre."""
    if plan_m:
        widths = [_graded(length / 2, 18) for length in (thickness_m, *plan_m)]
        mesh = fipy.Grid3D(dx=widths[0], dy=widths[1], dz=widths[2])
    else:
        half = _graded(thickness_m / 2, 60)
        widths = [np.concatenate([half, half[::-1], _graded(3, 100)])]
        mesh = fipy.Grid1D(dx=widths[0])
    centres = np.array(mesh.cellCenters)
    is_concrete = centres[0] < thickness_m
    conductivity = fipy.CellVariable(mesh, value=np.where(is_concrete, _CONDUCTIVITY, _GROUND_CONDUCTIVITY))
    capacity = fipy.CellVariable(mesh, value=np.where(is_concrete, _CAPACITY, _GROUND_CAPACITY))
    temperature = fipy.CellVariable(mesh, value=np.where(is_concrete, _PLACING_C, _GROUND_C), hasOld=True)
    loss, source = fipy.CellVariable(mesh, value=0.0), fipy.CellVariable(mesh, value=0.0)
    half_k = conductivity.harmonicFaceValue / 2
    equation = fipy.TransientTerm(capacity) == (
        fipy.DiffusionTerm(half_k) + fipy.ExplicitDiffusionTerm(half_k) - fipy.ImplicitSourceTerm(loss / 2) + source
    )
    solver = fipy.LinearPCGSolver(tolerance=1e-10) if plan_m else fipy.LinearLUSolver(tolerance=1e-12)

    def to_air(axis: int, conductance: float) -> float:
        """From the centre of an outer cell."""
        return float(1 / (1 / conductance + widths[axis][0] / 2 / _CONDUCTIVITY))

    # Short steps follow each sudden change, at which this method would otherwise ring.
    soon = np.add.outer([0, _STRUCK_HOURS], np.linspace(0, 1, 25)).ravel()
    times = np.unique(np.append(np.linspace(0, hours, round(hours / _STEP_HOURS) + 1), soon[soon < hours]).round(6))
    age, released, warming = np.zeros(len(is_concrete)), 0.0, np.zeros(len(is_concrete))
    top_cell = len(is_concrete) - len(widths[0])
    core_c, top_c = [_PLACING_C], [_PLACING_C]
    for time, step in zip(times, np.diff(times), strict=False):
        conductance, now_c = _COVERED if time < _STRUCK_HOURS - 1e-6 else _BARE, np.array(temperature)
        midway_k = now_c + warming * step / 2 + 273.15
        age += step * np.exp(_ACTIVATION_KJ_MOL * 1000 / 8.314 * (1 / 293.15 - 1 / midway_k))
        total = _HEAT_KJ_KG * 1000 * _BINDER * np.exp(-((_TIME_HOURS / age) ** _SHAPE)) * is_concrete
        losing = sum((centres[axis] < own[0]) * to_air(axis, conductance) / own[0] for axis, own in enumerate(widths))
        loss.setValue(losing)
        source.setValue((total - released) / (step * 3600) + losing * (_air_c(time + step / 2) - now_c / 2))
        released = total
        temperature.updateOld()
        equation.solve(temperature, dt=step * 3600, solver=solver)
        air_c, warming = _air_c(time + step), (temperature.value - now_c) / step
        core_c.append(float(np.max(temperature.value[is_concrete])))
        top_c.append(air_c + (float(temperature.value[top_cell]) - air_c) * to_air(0, conductance) / conductance)
    return times, np.array(core_c), np.array(top_c)
