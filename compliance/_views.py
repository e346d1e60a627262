"""An evaluation put into words and rows, for the page, the report and the terminal alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from compliance._evaluation import Evaluation
from compliance._judging import Judgement
from compliance._limits import TOLERANCE
from compliance._results import Gap, Verdict
from compliance._wording import FLAGS, ROLES, count, span, verdict_text, when
from storage._instants import MINUTE, instant

NOTHING = "–"


@dataclass(frozen=True)
class Rows:
    head: Sequence[str]
    rows: Sequence[Sequence[str]]


@dataclass(frozen=True)
class RuleTile:
    name: str
    title: str
    verdict: Verdict
    verdict_text: str
    limit: str
    action: str | None
    """The action level now in force."""
    worst: str
    worst_place: str
    measured: str | None
    """The worst value before correction, where that differs."""
    latest: str | None
    """None for a rule that is settled at one moment."""
    latest_margin: str
    latest_state: str
    """within, action or beyond."""
    clause: str
    reasons: list[str]
    working: list[str]


def rule_tiles(evaluation: Evaluation) -> list[RuleTile]:
    return [_tile(name, one, evaluation.result.complete) for name, one in evaluation.judgements.items()]


def _tile(name: str, judgement: Judgement, complete: bool) -> RuleTile:
    result, scale = judgement.result, judgement.limit.scale
    latest, state, margin, action = result.latest, "within", "", None
    if latest and latest.limit is not None and result.action_margin:
        inwards = 1 if judgement.rule.is_minimum else -1
        action = scale.limit_text(latest.limit + inwards * result.action_margin)
    if latest and latest.margin is not None:
        beyond = latest.margin < -TOLERANCE
        near = result.action_margin and latest.margin <= result.action_margin
        state = "beyond" if beyond else "action" if near else "within"
        margin = f"{scale.margin_text(latest.margin)} {'beyond the limit' if beyond else 'to spare'}"
    station = f", station {result.station}" if result.station else ""
    corrected = result.measured is not None and abs(result.measured - (result.worst or 0)) >= 0.005
    return RuleTile(
        name=name,
        title=result.title,
        verdict=result.verdict,
        verdict_text=verdict_text(result.verdict, complete or judgement.rule.is_momentary),
        limit=("at least " if judgement.rule.is_minimum else "") + result.stated_limit,
        action=action,
        worst=NOTHING if result.worst is None else scale.text(result.worst, result.limit),
        worst_place=f"{when(result.at)}{station}" if result.at else "",
        measured=scale.text(result.measured) if corrected and result.measured is not None else None,
        latest=scale.text(latest.value, latest.limit) if latest and not judgement.rule.is_momentary else None,
        latest_margin=margin,
        latest_state=state,
        clause=result.clause,
        reasons=result.reasons,
        working=result.working,
    )


def explanation(evaluation: Evaluation) -> str:
    """Why the verdict is what it is, in a sentence or two."""
    result = evaluation.result
    titles = [
        rule.title.lower().replace("t1", "T1") for rule in result.rules.values() if rule.verdict == result.verdict
    ]
    if not titles:
        return "The pour has no limits to be judged against."
    if result.verdict == Verdict.NON_COMPLIANT:
        return f"{'Limits' if len(titles) > 1 else 'Limit'} broken: {'; '.join(titles)}."
    if result.verdict == Verdict.NOT_DEMONSTRATED:
        return f"No limit was seen to be broken, but the readings cannot show compliance for: {'; '.join(titles)}."
    if result.complete:
        return "Every limit was met, with no gap in the readings, until the pour had cooled."
    if evaluation.is_live:
        return "Every limit has been met so far, with no gap in the readings."
    return "Every limit was met while it was monitored, but the readings end before the pour had cooled."


def exceedance_rows(evaluation: Evaluation) -> Rows:
    rows = [
        [
            one.result.title,
            found.station or NOTHING,
            when(found.start),
            when(found.end),
            _lasted(found.start, found.end),
            one.limit.scale.text(found.worst, found.limit),
            one.limit.scale.limit_text(found.limit),
        ]
        for one in evaluation.judgements.values()
        for found in one.result.exceedances
    ]
    return Rows(["Rule", "Station", "From", "To", "Lasted", "Worst", "Limit"], rows)


def gap_rows(evaluation: Evaluation) -> Rows:
    spans: dict[tuple[int, int], tuple[Gap, set[str], list[str]]] = {}
    for rule in evaluation.result.rules.values():
        for gap in rule.gaps:
            _, sensors, rules = spans.setdefault((instant(gap.start), instant(gap.end)), (gap, set(), []))
            sensors.update(gap.sensors)
            rules.append(rule.title)
    rows = [
        [
            when(gap.start),
            when(gap.end),
            span(gap.minutes * MINUTE),
            ", ".join(sorted(sensors)),
            "; ".join(rules),
        ]
        for _, (gap, sensors, rules) in sorted(spans.items())
    ]
    return Rows(["From", "To", "Lasted", "Sensors", "Rules affected"], rows)


def flagged_rows(evaluation: Evaluation) -> Rows:
    rows = []
    for run in evaluation.result.flagged:
        values = " to ".join(dict.fromkeys(f"{v:g}" for v in (run.lowest, run.highest) if v is not None))
        period = " to ".join(dict.fromkeys([when(run.start), when(run.end)]))
        rows.append(
            [
                run.sensor,
                period,
                count(run.count, "reading"),
                values or NOTHING,
                FLAGS.get(run.flag, run.flag),
            ]
        )
    for conflict in evaluation.result.conflicts:
        kept, other = ("no number" if value is None else f"{value:g}" for value in (conflict.kept, conflict.other))
        rows.append([conflict.sensor, when(conflict.at), "1 reading", other, f"Came after {kept} for the same time"])
    return Rows(["Sensor", "When", "Count", "Value", "Why it was not judged"], rows)


def restraint_rows(evaluation: Evaluation) -> Rows:
    rows = [
        [
            name,
            found.station,
            "Too little cooling"
            if found.factor is None
            else f"{found.factor:.2f} ± {max(found.uncertainty or 0, 0.01):.2f}",
            NOTHING if found.design_factor is None else f"{found.design_factor:.2f}",
            f"{found.cooling_c:.1f} °C",
            when(found.cracked_at) if found.cracked_at else "None seen",
        ]
        for name, found in evaluation.result.restraint.items()
    ]
    return Rows(["Gauge", "Station", "Measured R", "Design R", "Cooling fitted", "Crack"], rows)


def sensor_rows(evaluation: Evaluation) -> Rows:
    rows = []
    for sensor in evaluation.pour.sensors:
        values = evaluation.evidence.curves[sensor.source].values
        unit, places = ("µε", 0) if "strain" in sensor.role else ("°C", 1)
        figures = [values.min(), values.max(), values[-1]] if len(values) else []
        position = ROLES[sensor.role] + (f", {sensor.depth_mm:g} mm deep" if "face" in sensor.role else "")
        rows.append(
            [
                str(sensor.source),
                NOTHING if sensor.role == "ambient" else sensor.station,
                position + (", adjacent element" if sensor.element == "adjacent" else ""),
                f"{len(values):,}",
                *([f"{value:z.{places}f} {unit}" for value in figures] or [NOTHING] * 3),
            ]
        )
    return Rows(["Sensor", "Station", "Position", "Readings", "Lowest", "Highest", "Last"], rows)


def description(evaluation: Evaluation) -> list[tuple[str, str]]:
    """The pour as it was stated."""
    pour = evaluation.pour
    element, mix, bars, design = pour.element, pour.mix, pour.reinforcement, pour.assumptions
    breadth = "high" if element.kind == "wall" else "wide"

    def join(*parts: tuple[object, str]) -> str:
        return ", ".join(form.format(value) for value, form in parts if value)

    covers = [
        f"{'both faces' if cover.face == 'both' else 'face ' + cover.face} from {cover.from_hours:g} h: "
        + join(((cover.material or "").replace("_", " "), "{}"), (cover.conductance_w_m2k, "{:g} W/m²K"))
        for cover in pour.covers
    ]
    facts = {
        "Element": join(
            (element.states("kind") and element.kind, "{}"),
            (element.thickness_mm, "{:g} mm thick"),
            (element.length_m, "{:g} m long"),
            (element.height_m, "{:g} m " + breadth),
            (pour.adjacent and pour.adjacent.thickness_mm, "beside an element {:g} mm thick"),
        ),
        "Mix": join(
            (mix.strength_class, "{}"),
            (mix.binder_kg_m3, "{:g} kg/m³ of binder"),
            (mix.ggbs_percent, "{:g} % ggbs"),
            (mix.fly_ash_percent, "{:g} % fly ash"),
            ((mix.aggregate or "").replace("_", " "), "{} aggregate"),
            (mix.states("placing_c") and mix.placing_c, "to be placed at {:g} °C"),
        ),
        "Covers": "; ".join(covers),
        "Reinforcement": join(
            (bars.bar_mm, "{:g} mm bars"), (bars.spacing_mm, "at {:g} mm"), (bars.cover_mm, "{:g} mm cover")
        ),
        "Design values": join(
            (pour.restraint.factor, pour.restraint.kind + " restraint R = {:g}"),
            (design.t1_c, "T1 = {:g} °C"),
            (design.t2_c, "T2 = {:g} °C"),
            (design.drying_microstrain, "drying shrinkage {:g} µε"),
        ),
    }
    return [(label, text[0].upper() + text[1:]) for label, text in facts.items() if text]


def _lasted(start: datetime, end: datetime) -> str:
    lasted = instant(end) - instant(start)
    return span(lasted) if lasted else "One reading"
