"""A result as HTML that needs no script, style sheet or network."""

from base64 import b64encode
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import tzinfo
from html import escape

import numpy as np

from compliance.verdict import Verdict
from compliance.views import Chart, Line, Rows, draw
from pourwatch._interface._blocks import Block, Bullets, Figures, Heading, Paragraph, Table

# Each is dark enough for white text. Nothing else sets a colour, so a notebook's dark theme holds.
_COLOURS = {Verdict.COMPLIANT: "#1b6e3c", Verdict.NOT_DEMONSTRATED: "#8a5300", Verdict.NON_COMPLIANT: "#b3261e"}
_CELL = "text-align:left;vertical-align:top;padding:.2em .7em;border-bottom:1px solid #8884"
_TITLE = "margin:1em 0 .3em"


def as_html(blocks: Sequence[Block], charts: Sequence[Chart], zone: tzinfo) -> str:
    """The charts follow the first table, which holds the main figures."""
    titled = [number for number, block in enumerate(blocks) if isinstance(block, Table | Figures | Bullets)]
    second_section = titled[1] if len(titled) > 1 else len(blocks)
    parts = [_block(block) for block in blocks]
    parts[second_section:second_section] = [_chart(chart, zone) for chart in charts if chart.lines]
    # Without these classes a notebook takes the text between two dollar signs for mathematics.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:60em">{"".join(parts)}</div>'


def _block(block: Block) -> str:
    match block:
        case Heading(text, None):
            return f"<h3>{escape(text)}</h3>"
        case Heading(text, verdict, words) if verdict:
            style = f"color:white;background:{_COLOURS[verdict]};padding:.1em .4em;border-radius:.2em"
            return f'<h3>{escape(text)}: <span style="{style}">{escape(words)}</span></h3>'
        case Paragraph(text):
            return f"<p>{escape(text.strip())}</p>"
        case Figures(values):
            return _table(Rows([], list(values.items())))
        case Table(title, rows, most) if rows.rows:
            more = f"<p>And {len(rows.rows) - most} more: see to_dict().</p>" if len(rows.rows) > most else ""
            return _title(title) + _table(Rows(rows.head, rows.rows[:most])) + more
        case Bullets(title, lines) if lines:
            return f"{_title(title)}<ul>{''.join(f'<li>{escape(line)}</li>' for line in lines)}</ul>"
    return ""


def _title(title: str) -> str:
    return f'<h4 style="{_TITLE}">{escape(title)}</h4>' if title else ""


def _table(rows: Rows) -> str:
    def row(cells: Iterable[str], tag: str) -> str:
        return "<tr>" + "".join(f'<{tag} style="{_CELL}">{escape(cell)}</{tag}>' for cell in cells) + "</tr>"

    head = f"<thead>{row(rows.head, 'th')}</thead>" if rows.head else ""
    body = "".join(row(cells, "td") for cells in rows.rows)
    return (
        f'<table style="border-collapse:collapse;margin-left:0;font-size:inherit">{head}<tbody>{body}</tbody></table>'
    )


def _chart(chart: Chart, zone: tzinfo) -> str:
    """As an image, so that the styles and ids of one drawing cannot reach another."""
    svg = draw(replace(chart, lines=[drawn for line in chart.lines if len(line.x) for drawn in _drawable(line)]), zone)
    source = f"data:image/svg+xml;base64,{b64encode(svg.encode()).decode()}"
    return f'{_title(chart.title)}<img alt="{escape(chart.title)}" style="width:48em;max-width:100%" src="{source}">'


def _drawable(line: Line) -> list[Line]:
    """The report's charts have no bands and no what-ifs, so these are drawn in the styles that it has."""
    if line.style == "planned":
        return [replace(line, style="action")]
    if line.band is None:
        return [line]
    low, high = line.band
    edges = np.concatenate([line.x, [np.nan], line.x]), np.concatenate([low, [np.nan], high])
    return [line, Line("5 to 95 %", *edges, line.colour, "faint")]
