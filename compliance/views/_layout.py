"""The layout of a pour's sensors, as a numbered table and a drawing."""

from xml.etree.ElementTree import Element, SubElement, tostring

from compliance.views._tables import Rows, position
from compliance.wording import NOTHING, TemperatureScale, scales
from pourdata.pours import FACES, GAUGES, Pour, Sensor
from pourdata.quantities import Dimension, Unit


def layout_rows(pour: Pour) -> Rows:
    """Numbered as on the drawing."""
    scale = scales(pour)[1]
    rows = [
        [
            str(number),
            str(sensor.source),
            NOTHING if sensor.role == "ambient" else sensor.station,
            ", ".join(filter(None, [position(sensor), conversion(sensor, pour.shown_unit)])),
            ("+" if sensor.offset_c > 0 else "") + scale.limit_text(sensor.offset_c) if sensor.offset_c else "None",
            sensor.certificate or "Not stated",
        ]
        for number, sensor in enumerate(pour.sensors, start=1)
    ]
    return Rows(["No.", "Sensor", "Station", "Position", "Offset", "Certificate"], rows)


def conversion(sensor: Sensor, unit: Unit = "C") -> str:
    if couple := sensor.thermocouple:
        scale = TemperatureScale(unit, Dimension.TEMPERATURE)
        junction = couple.cold_junction_channel or f"at {scale.limit_text(couple.cold_junction_c or 0)}"
        return f"type {couple.type.upper()} from mV, cold junction {junction}"
    if wire := sensor.vibrating_wire:
        factors = f"{wire.gauge_factor:g} × {wire.batch_factor:g} µε a digit"
        return f"from {sensor.raw_unit} at {factors}, wire {wire.expansion_microstrain_k:g} µε/K"
    return ""


def layout_svg(pour: Pour) -> str:
    """The section, with each sensor as its number. No text of a user's is drawn, so none can lack a glyph."""
    columns: dict[tuple[bool, str], list[tuple[int, Sensor]]] = {}
    for number, sensor in enumerate(pour.sensors, start=1):
        if sensor.role != "ambient":
            columns.setdefault((sensor.element == "adjacent", sensor.station), []).append((number, sensor))
    placed, x, joint = [], 90.0, None
    for (is_adjacent, _), sensors in sorted(columns.items()):
        joint = joint or (x if is_adjacent else None)
        depths = [_depth(pour, sensor) for _, sensor in sensors]
        # Sensors at about one depth stand side by side.
        shifts = [sum(abs(depth - earlier) < 0.16 for earlier in depths[:n]) for n, depth in enumerate(depths)]
        placed.append(
            (x + 45, [(number, sensor, shift) for (number, sensor), shift in zip(sensors, shifts, strict=True)])
        )
        x += 90 + 26 * max(shifts)
    air = [number for number, sensor in enumerate(pour.sensors, start=1) if sensor.role == "ambient"]
    right, top, height = max(x, 330, 150 + 26 * len(air)), 48, 150
    spare = (right - x) / 2
    svg = Element("svg", xmlns="http://www.w3.org/2000/svg", viewBox=f"0 0 {right + 12:g} 226")
    svg.attrib |= {"font-family": "DejaVu Sans, sans-serif", "font-size": "11", "fill": "#1b2530"}

    def add(tag: str, text: str = "", **given: object) -> None:
        SubElement(svg, tag, {name.replace("_", "-"): str(value) for name, value in given.items()}).text = text

    def marker(number: int, at_x: float, at_y: float, colour: str, corner: int = 11) -> None:
        add("rect", x=at_x - 11, y=at_y - 11, width=22, height=22, rx=corner, fill=colour, stroke="#fff")
        add("text", str(number), x=at_x, y=at_y + 4, text_anchor="middle", fill="#fff", font_weight="bold")

    add("rect", x=90, y=top, width=right - 90, height=height, fill="#e3e6e9", stroke="#55616d")
    if joint:
        add(
            "rect", x=joint + spare, y=top, width=right - joint - spare, height=height, fill="#c9ced3", stroke="#55616d"
        )
        add("text", "Adjacent", x=right, y=top + height + 22, text_anchor="end")
    is_wall = pour.element.kind == "wall"
    for text, y in (
        ("Face a" if is_wall else "Top (a)", 8),
        (f"{pour.element.thickness_mm:g} mm", 79),
        ("Face b" if is_wall else "Bottom (b)", 150),
    ):
        add("text", text, x=82, y=top + y, text_anchor="end")
    for left, members in placed:
        at_x = left + spare
        add("line", x1=at_x, x2=at_x, y1=top, y2=top + height, stroke="#8a949e", stroke_dasharray="3 3")
        for number, sensor, shift in members:
            colour = "#453a82" if sensor.role in GAUGES else "#0b5c94" if sensor.role in FACES else "#a84300"
            marker(
                number,
                at_x + 26 * shift,
                top + height * _depth(pour, sensor),
                colour,
                3 if sensor.role in GAUGES else 11,
            )
    for shift, number in enumerate(air):
        marker(number, 115 + 26 * shift, 16, "#55616d")
    if air:
        add("text", "Air", x=82, y=20, text_anchor="end")
    return tostring(svg, encoding="unicode")


def _depth(pour: Pour, sensor: Sensor) -> float:
    """As a share of the thickness, from face a."""
    share = sensor.depth_mm / pour.thickness_mm(sensor.element)
    return {"face_a": share, "face_b": 1 - share}.get(sensor.role, 0.5)
