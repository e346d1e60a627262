"""An assessment in a few sentences."""

from compliance.cracks._results import Cracks, MethodResult, StageResult

CAVEAT = (
    "No single figure is a promise. In 12 walls that were built and measured, C766 underestimated the width in 5, by "
    "42 to 80 %, and EN 1992-3 in one (El Khoury et al., 2023). None of this has any part in the verdict."
)


def width_text(width_mm: float, allowable_mm: float | None = None) -> str:
    """To a hundredth, or to a thousandth where that alone tells it from what is allowed."""
    is_close = allowable_mm is not None and abs(width_mm - allowable_mm) < 0.006
    return f"{width_mm:.{3 if is_close else 2}f} mm"


def expected_stage(method: MethodResult) -> StageResult | None:
    """The age with the widest crack that the method expects. One with no test for cracking takes it that there is."""
    cracked = [one for one in (method.early, method.long_term) if one.cracks is not False and one.width_mm is not None]
    return max(cracked, key=lambda one: one.width_mm or 0, default=None)


def summary(found: Cracks, *, is_final: bool) -> str:
    lead = "As designed" if found.basis == "design" else "As measured" if is_final else "From the readings so far"
    judging = [one for one in found.methods.values() if one.early.cracks is not None]
    early = [one for one in judging if one.early.cracks]
    ever = [one for one in judging if one.early.cracks or one.long_term.cracks]
    where = "" if found.restraint_kind == "internal" else " through"
    if not judging:
        lacking = dict.fromkeys(key for one in found.methods.values() for key in one.missing)
        said = [f"No method can say whether it cracks{' without ' + ', '.join(lacking) if lacking else ''}."]
    elif not ever:
        said = [f"{lead}, it is not expected to crack{where}, by {_share(len(judging), len(judging))}."]
    else:
        soon = "all of them" if len(early) == len(ever) > 1 else len(early) or "none"
        when = f", and early on by {soon}" if len(ever) > 1 else ", early on" if early else ", in the long term"
        said = [f"{lead}, it is expected to crack{where} by {_share(len(ever), len(judging))}{when}."]
    widths = [stage.width_mm for one in found.methods.values() if (stage := expected_stage(one)) and stage.width_mm]
    if ever and widths:
        low, high = (width_text(one, found.allowable_mm) for one in (min(widths), max(widths)))
        spread = high if low == high else f"{low.removesuffix(' mm')} to {high}"
        over = sum(width > found.allowable_mm for width in widths)
        standing = f"over it by {_share(over, len(widths))}" if over else "within it"
        said.append(
            f"The widest crack is put at {spread}. The allowable width is {found.allowable_mm:.3g} mm: {standing}."
        )
    elif ever:
        said.append("No method can give a width yet.")
    if (surface := found.surface_cracks) and surface.early.cracks:
        width = surface.early.width_mm
        said.append(f"The differential may crack the surface{'' if width is None else ', by ' + width_text(width)}.")
    return " ".join(said)


def _share(part: int, whole: int) -> str:
    if whole == 1:
        return "the one method that can tell"
    return f"{part} of {whole} methods" if part < whole else "both methods" if whole == 2 else f"all {whole} methods"
