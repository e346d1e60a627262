"""Doubts about probes, and how a surface's temperature was reached."""

SENTENCES = {
    "doubt": "{sensor} {what}, from {start} to {end}.",
    "doubt_is_a_gap": "These readings can show a breach, but not compliance.",
    "probe_stuck": "seems stuck at {value}",
    "probe_unchanging": "has read nothing but {value}",
    "probe_clipped": "stopped rising abruptly and stayed at {value}",
    "probe_reversed": "seems reversed: it falls as the concrete heats",
    "probe_hot_at_casting": "was already hot at casting and only cooled, as if its clock were wrong",
    "probe_reads_the_air": "reads the air, as if not in the concrete",
    "probe_not_yet_covered": "seems not yet covered by concrete",
    "core_below_its_faces": "is listed as a core, but stayed colder than its faces during heating",
    "core_below_one_face": "is listed as a core, but stayed colder than one of its faces during heating",
    "probe_disagrees": "disagrees with {duplicate} by up to {by}",
    "check_stuck": "Check that its meter is not on hold and that its input is live. Until then, take readings by hand.",
    "check_unchanging": "Check that its meter is not on hold and that its input is live.",
    "check_clipped": "Check the range of its logger. If this is the top of it, the true peak was higher than is shown.",
    "check_reversed": "Check that its leads are not swapped, at the logger or at any joint.",
    "check_cold_core": "Check that it has not been swapped with a face probe, or pulled out of place.",
    "check_uncovered": "If that time should not be judged, correct the time of casting or have an engineer exclude it.",
    "check_disagreeing": "Check both against a hand-held meter. The worse of the two is judged.",
    "check_clock": "Check the logger's clock and zone, and the time of casting. Earlier readings are not judged.",
    "face_reading": "Face {face}: {sensor} read {read:.2f} at a depth of {depth_mm:g} mm",
    "face_as_read": "{reading}, which is taken as the surface.",
    "face_corrected": "{reading}; corrected to the surface, {surface:.2f}.",
    "no_correction": "No correction is made for the probes' depth.",
    "fixed_correction": "The correction is a fixed allowance of {allowance:g} (§7.3.1).",
    "mirrored_correction": "The correction is Ts = Tp − (Tp − Td) / (1 − 2d/h)², with h = {thickness_mm:g} mm.",
    "parabolic_correction": (
        "The correction reads the parabola through the three probes at the faces, {thickness_mm:g} mm apart."
    ),
}
