"""What to do as a limit nears, and once it is exceeded."""

from compliance.wording._facts import Detail

SENTENCES: dict[str, str | tuple[str, ...]] = {
    "too_hot": (
        "Run the cooling pipes if there are any.",
        Detail("In a thin section, easing the formwork can help, if the differential allows."),
        Detail("In a thick one little can be done: tell the engineer, and keep the insulation on."),
    ),
    "peak_breached": (
        "Tell the engineer.",
        "Run the cooling pipes if there are any, but do not strip a thick section.",
        Detail(
            "Agree the acceptable core strength, then take cores, and have the risk of delayed ettringite assessed."
        ),
    ),
    "insulate_the_colder_face": (
        "Add insulation to the colder face now, and check that the covers are in place and dry. "
        "Do not strike the formwork or lift the blankets."
    ),
    "differential_breached": (
        "Insulate the colder face now, and tell the engineer.",
        Detail("Once the pour has cooled to ambient, inspect it for cracks."),
        Detail("Repair any that are wider than allowed, and consider internal cracking."),
    ),
    "insulate_the_joint": "Insulate the colder element near the joint, and tell the engineer.",
    "joint_breached": (
        "Insulate the colder element near the joint, and tell the engineer.",
        Detail(
            "Once the pour has cooled to ambient, inspect for cracks running from the joint, and repair any that are "
            "wider than allowed."
        ),
    ),
    "drop_breached": (
        "Tell the engineer: the pour may crack through as it cools against its restraint.",
        Detail(
            "Let it cool slowly. Once it is at ambient, inspect it, and repair any cracks that are wider than allowed."
        ),
    ),
    "placed_too_warm": (
        "Check the loads still to come, and have them cooled. Tell the engineer: the peak will be higher."
    ),
    "placed_too_cold": "Check the loads still to come, insulate the pour at once, and tell the engineer.",
    "rise_breached": "Tell the engineer. Let the pour cool slowly, and inspect it for cracks once it is at ambient.",
    "warm_the_colder_face": "Insulate the colder face now, or enclose and heat it. Do not strike the formwork.",
    "minimum_breached": (
        "Insulate or heat the colder face now, and tell the engineer.",
        Detail("Expect slow hardening: check the strength before striking, and inspect the surface for frost damage."),
    ),
    "slow_the_cooling": "Add insulation, and reduce the flow in any cooling pipes.",
    "cooling_rate_breached": (
        "Add insulation, reduce the flow in any cooling pipes, and tell the engineer. "
        "Inspect the pour for cracks once it is at ambient."
    ),
    "keep_the_covers_on": "Keep the covers on, or put them back, until the surface is closer to the air's temperature.",
    "surface_to_air_breached": (
        "Put the covers back now, and tell the engineer. Inspect the surface for cracks once it is at ambient."
    ),
}
