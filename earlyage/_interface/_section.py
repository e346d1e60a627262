"""Temperatures through a section. The equations are linear, so they hold in °F as in °C."""

from earlyage import probes
from earlyage._interface._arguments import Arguments, Numbers, Result, stated, together


def section_mean(core: Numbers, face_a: Numbers, face_b: Numbers) -> Result:
    """The mean temperature of a section whose profile is a parabola: Tm = (4 Tp + Ts1 + Ts2) / 6.

    Args:
        core: The temperature at the centre, in °C.
        face_a: That of one surface, in °C. For a probe at depth, see `surface_temperature`.
        face_b: That of the other. With one face measured, give it twice.

    Returns:
        Tm in °C, or in °F if the arguments are. It is NaN where a reading is NaN.

    Raises:
        ValueError: A temperature is not a number, or the arguments cannot be paired.

    Source:
        CIRIA C660 (2007), Eq. 7.3.
    """
    given = Arguments(core=core, face_a=face_a, face_b=face_b)
    return given.result(probes.section_mean(given["core"], given["face_a"], given["face_b"]))


def surface_temperature(
    core: Numbers,
    probe: Numbers,
    depth_mm: Numbers,
    thickness_mm: Numbers,
    *,
    far_probe: Numbers | None = None,
    far_depth_mm: Numbers | None = None,
) -> Result:
    """The temperature of a surface, from a probe at some depth below it, such as one tied to the bars.

    With one face measured the section is taken as symmetric: Ts = Tp − (Tp − Td) / (1 − 2d/h)². With a probe at the
    far face too, the parabola passes through all three. A probe within 10 mm of its face is the surface. An error
    in the probe's reading grows by about 1 / (1 − 2d/h)², so a deep probe in a thin section says little.

    Args:
        core: The temperature at the centre, in °C.
        probe: The reading of the probe under this surface, in °C.
        depth_mm: Its depth below this surface.
        thickness_mm: The thickness of the section.
        far_probe: The reading of a probe under the opposite surface, in °C.
        far_depth_mm: Its depth below that surface.

    Returns:
        Ts in °C, or in °F if the arguments are. It is NaN where a reading is NaN.

    Raises:
        ValueError: A depth is negative or reaches the centre, or only one of the last two arguments is given.

    Source:
        The parabolic profile of CIRIA C660 (2007), §7.3.1, and its Table 7.2 B.
    """
    together(far_probe=far_probe, far_depth_mm=far_depth_mm)
    far = stated(far_probe=far_probe, far_depth_mm=far_depth_mm)
    given = Arguments(core=core, probe=probe, depth_mm=depth_mm, thickness_mm=thickness_mm, **far)
    thickness = given["thickness_mm"]
    for depth in ("depth_mm", "far_depth_mm") if far else ("depth_mm",):
        given.require(depth, given[depth] < thickness / 2, "less than half of thickness_mm")
    near = given["core"], given["probe"], given["depth_mm"]
    if far:
        return given.result(probes.surface(*near, given["far_probe"], given["far_depth_mm"], thickness))
    return given.result(probes.mirrored_surface(*near, thickness))
