"""The report's content, handed to Typst as data so that a user's text can never be markup."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import matplotlib
import typst
from matplotlib.ft2font import FT2Font

from compliance import _views
from compliance._alerts.history import OUTCOMES, Alert
from compliance._alerts.notices import LEVELS
from compliance._charts import charts, prediction_for
from compliance._evaluation import Evaluation
from compliance._hardening import hardening
from compliance._report.drawing import draw
from compliance._wording import span, verdict_text, when
from storage._instants import moment

_FONTS = Path(matplotlib.get_data_path()) / "fonts" / "ttf"
_MOST_ROWS = 300


def report_pdf(
    evaluation: Evaluation,
    now: int,
    *,
    alerts: Sequence[Alert] | None = None,
    provenance: Sequence[tuple[str, str]] = (),
    notes: Sequence[str] = (),
) -> bytes:
    """`alerts` is None for a pour that was checked from files, and so was never watched."""
    data = json.dumps(_content(evaluation, now, alerts, provenance, notes), ensure_ascii=False)
    try:
        return _compile(data, now)
    except typst.TypstError:
        # PDF/A forbids a character that no font has. Its code point keeps a name exact, if not pretty.
        return _compile("".join(c if ord(c) in _drawable() else f"[U+{ord(c):04X}]" for c in data), now)


def _compile(data: str, now: int) -> bytes:
    return typst.compile(
        Path(__file__).with_name("report.typ"),
        # Not the whole folder: it has a font of placeholders, which would hide a name's characters.
        font_paths=sorted(_FONTS.glob("DejaVuSans*.ttf")),
        sys_inputs={"report": data},
        pdf_standards=["a-2b"],
        timestamp=int(moment(now).timestamp()),
    )


@cache
def _drawable() -> frozenset[int]:
    codes = FT2Font(str(_FONTS / "DejaVuSans.ttf")).get_charmap()
    return frozenset(code for code in codes if chr(code).isprintable())


def _content(
    evaluation: Evaluation,
    now: int,
    alerts: Sequence[Alert] | None,
    provenance: Sequence[tuple[str, str]],
    notes: Sequence[str],
) -> dict[str, Any]:
    pour, result, evidence = evaluation.pour, evaluation.result, evaluation.evidence
    prediction, prediction_text = prediction_for(evaluation.pour)
    hardened = hardening(evidence)
    period = f"{when(result.monitored_until, year=True)} ({span(evidence.end - evidence.start)})"
    facts = [
        ("Cast", when(result.monitored_from, year=True)),
        ("Judged until", period),
        ("Times", f"Local, in {pour.timezone}"),
        *_views.description(pour),
        *provenance,
    ]
    return {
        "name": pour.name,
        "project": pour.project or "",
        "simulated": pour.simulated,
        "interim": evaluation.is_live,
        "issued": f"Issued {when(moment(now, pour.zone), year=True)} by Pourwatch {version('pourwatch')}",
        "verdict": result.verdict,
        "verdict_text": verdict_text(result.verdict, result.complete),
        "explanation": _views.explanation(evaluation),
        "completion": result.completion,
        "facts": facts,
        "rules": [asdict(tile) for tile in _views.rule_tiles(evaluation)],
        "warnings": result.warnings,
        "charts": [{"title": c.title, "key": c.key, "svg": draw(c, pour.zone)} for c in charts(evaluation, prediction)],
        "prediction": " ".join([prediction_text, *(prediction.warnings if prediction else [])]),
        "max_gap": span(pour.max_gap),
        "exceedances": _table(_views.exceedance_rows(evaluation)),
        "gaps": _table(_views.gap_rows(evaluation)),
        "flagged": _table(_views.flagged_rows(evaluation)),
        "sensors": _table(_views.sensor_rows(evaluation), most=None),
        "restraint": _table(_views.restraint_rows(evaluation)),
        "restraint_working": [(name, found.working) for name, found in result.restraint.items()],
        "maturity": _table(_views.maturity_rows(hardened), most=None),
        "maturity_notes": [
            f"Maturity is by {hardened.function}. {hardened.basis_text}",
            *hardened.findings,
        ],
        "alerts": None if alerts is None else _table(_alert_rows(alerts)),
        "assumptions": [*result.assumptions, *notes],
        "prediction_assumptions": prediction.assumptions if prediction else [],
    }


def _table(rows: _views.Rows, most: int | None = _MOST_ROWS) -> dict[str, Any]:
    shown = rows.rows[:most]
    return {"head": rows.head, "rows": shown, "omitted": len(rows.rows) - len(shown)}


def _alert_rows(alerts: Sequence[Alert]) -> _views.Rows:
    rows = [
        [
            when(alert.raised_at),
            LEVELS[alert.level],
            alert.message,
            when(alert.delivered_at)
            if alert.delivered_at
            else "With another pour"
            if alert.delivery == "shared"
            else "No",
            OUTCOMES[alert.outcome],
        ]
        for alert in alerts
    ]
    return _views.Rows(["Raised", "Level", "Message", "Sent", "State"], rows)
