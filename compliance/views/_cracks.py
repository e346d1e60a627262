"""An assessment of cracking, in words and rows."""

from compliance.cracks import Chance, Cracks, MethodResult, Proposal, StageResult, width_text
from compliance.verdict import RULES
from compliance.views._tables import Rows
from compliance.wording import NOTHING, scales, when
from pourdata.pours import Pour

_INPUTS = {
    "t1_c": "T1, the fall from the peak",
    "differential_c": "Differential",
    "t2_c": "T2, the seasonal fall",
    "expansion_microstrain_k": "Thermal expansion",
    "restraint_factor": "Restraint",
}


def crack_input_rows(pour: Pour, found: Cracks) -> Rows:
    def cell(key: str, value: float | None, source: str | None) -> str:
        if value is None:
            return source or "As designed"
        text = f"{value:.2f}" if key == "restraint_factor" else f"{value:.1f} µε/°C"
        return f"{scales(pour)[1].text(value) if key.endswith('_c') else text}\n{source}"

    rows = [
        [
            title + f", {found.restraint_kind}" * (key == "restraint_factor"),
            cell(key, one.design, one.design_source),
            cell(key, one.measured, one.measured_source),
        ]
        for key, title in _INPUTS.items()
        if (one := found.inputs.get(key))
    ]
    columns = 3 if found.basis == "measured" else 2
    return Rows(["Input", "Design", "As it turned out"][:columns], [row[:columns] for row in rows])


def crack_methods(found: Cracks) -> list[tuple[str, MethodResult]]:
    """Those that cover the pour, each with its name."""
    each = [*found.methods.items(), *([("surface", found.surface_cracks)] if found.surface_cracks else [])]
    return [(name, one) for name, one in each if not one.out_of_scope]


def crack_rows(found: Cracks) -> Rows:
    """The methods that give any figure, side by side."""
    rows = []
    for name, one in crack_methods(found):
        if one.early == one.long_term == StageResult():
            continue
        design, bars = (found.design_methods or {}).get(name), one.lightest_bars
        allowable_mm = None if name == "surface" else found.allowable_mm
        spacings = dict.fromkeys(f"{s.spacing_mm:,.0f}" for s in (one.early, one.long_term) if s.spacing_mm is not None)
        last = design and (design.early if design.long_term == StageResult() else design.long_term)
        rows.append(
            [
                one.title,
                *(_strain(stage) for stage in (one.early, one.long_term)),
                f"{', then '.join(spacings)} mm" if spacings else NOTHING,
                *(_width(stage, allowable_mm) for stage in (one.early, one.long_term)),
                *([_width(last, allowable_mm) if last else NOTHING] if found.design_methods else []),
                f"{bars.bar_mm:g} at {bars.spacing_mm:g}" if bars else NOTHING,
            ]
        )
    as_designed = ["As designed"] if found.design_methods else []
    head = [
        "Method",
        "Early strain",
        "Later strain",
        "Spacing",
        "Early width",
        "Later width",
        *as_designed,
        "Lightest bars",
    ]
    return Rows(head, rows)


def crack_key(found: Cracks) -> str:
    designed = " “As designed” is the last width from the design's inputs." * bool(found.design_methods)
    return (
        "Strains are in µε, of the capacity at that age. A width in brackets is of a crack that is not expected, and ✕ "
        f"marks one that is too wide: {found.allowable_mm:.3g} mm is allowed ({found.allowable_source}).{designed} The "
        "lightest bars, in mm on each face, hold any crack to that and have the minimum steel."
    )


def _strain(stage: StageResult) -> str:
    strain, capacity = stage.restrained_microstrain, stage.capacity_microstrain
    if stage.index is not None:
        return f"Index {stage.index:.2f}"
    return NOTHING if strain is None else f"{strain:.0f}" + ("" if capacity is None else f" of {capacity:.0f}")


def _width(stage: StageResult, allowable_mm: float | None) -> str:
    if stage.width_mm is None:
        return NOTHING
    text = width_text(stage.width_mm, allowable_mm) + "\u00a0✕" * bool(stage.too_wide)
    return f"({text})" if stage.cracks is False else text


def crack_gaps(found: Cracks) -> list[str]:
    """What each method lacks, or why it does not apply. Methods with the same to say share a line."""
    lines: dict[str, list[str]] = {}
    for one in found.methods.values():
        if text := one.out_of_scope or (f"Needs {', '.join(one.missing)}." if one.missing else ""):
            lines.setdefault(text, []).append(one.title)
    return [f"{'; '.join(titles)}. {text}" for text, titles in lines.items()]


def crack_warnings(found: Cracks) -> list[str]:
    lines: dict[str, list[str]] = {}
    for _, one in crack_methods(found):
        for text in one.warnings:
            lines.setdefault(text, []).append(one.title)
    return found.warnings + [f"{'; '.join(titles)}. {text}" for text, titles in lines.items()]


def chance_rows(found: Cracks) -> Rows:
    def row(age: str, one: Chance) -> list[str]:
        band = one.width_mm
        return [
            age,
            _percent(one.probability),
            f"{band.p50:.2f} mm ({band.p05:.2f} to {band.p95:.2f})" if band else NOTHING,
            NOTHING if one.probability_too_wide is None else _percent(one.probability_too_wide),
        ]

    trials = found.monte_carlo
    ages = {"Early": trials.early, "Long term": trials.long_term} if trials else {}
    head = ["Age", "Chance of a crack", "Width, with 90 % of cases", "Chance of one too wide"]
    return Rows(head, [row(age, one) for age, one in ages.items() if one])


def chance_basis(found: Cracks) -> str:
    trials = found.monte_carlo
    return (
        f"{trials.trials:,} trials of C660's equations, from seed {trials.seed}, by its Appendix A7. They scatter the "
        "inputs about likely values, which are milder than the design's. They allow nothing for the equations "
        "being wrong."
        if trials
        else ""
    )


def _percent(probability: float) -> str:
    return "under 1 %" if probability < 0.01 else "over 99 %" if probability > 0.99 else f"{100 * probability:.0f} %"


def property_rows(found: Cracks) -> Rows:
    def cell(value: float | None, unit: str) -> str:
        return (
            NOTHING
            if value is None
            else f"{value:.{ {'µε': 0, 'GPa': 1}.get(unit, 2 if value < 10 else 1) }f} {unit}".strip()
        )

    rows = [[one.title, cell(one.later, one.unit), cell(one.early, one.unit), one.source] for one in found.properties]
    return Rows(["Property", "Value", "At 3 days", "Source"], rows)


def proposal_rows(pour: Pour, proposal: Proposal) -> Rows:
    text = scales(pour)[1].text
    rows = [
        [RULES[rule].title, "None" if one.current_c is None else text(one.current_c), text(one.proposed_c), one.basis]
        for rule, one in proposal.limits.items()
    ]
    return Rows(["Limit", "Now", "Proposed", "Why"], rows)


def survey_rows(found: Cracks) -> Rows:
    rows = [
        [
            f"{when(one.recorded_at, year=True)}\n{one.by}" if one.recorded_at else "As given",
            "Complies" if one.complies else "Does not comply",
            one.text,
            ", ".join(f"{width:g}" for width in one.greatest_widths_mm) or NOTHING,
        ]
        for one in found.surveys
    ]
    return Rows(["Recorded", "By §7.4", "Findings", "Greatest widths, mm"], rows)
