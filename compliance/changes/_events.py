"""What happens to a pour on site. An event takes the place of its plan, and so feeds the forecast."""

from typing import Annotated, Any, Literal, get_args

from pydantic import Field

from compliance.changes._amending import Confirm, amend, patched_pour
from compliance.changes._effects import Author
from compliance.concrete import aired_faces, changes, layers
from compliance.wording import CHANGES, face_name, when
from earlyage.concrete import cover_resistance_m2k_w
from pourdata.errors import ConflictError, InputError
from pourdata.instants import HOUR, iso, moment
from pourdata.pours import Cover, Moment, Number, Pour, Remark, Table, one_of
from pourdata.sources import CLOCK_TOLERANCE
from storage.records import PourRecord
from storage.site import Site

Kind = Literal["cast", "struck", "blanket_on", "blanket_off", "note"]
BLANKETS = {
    "quilt": "Quilt",
    "mineral_wool": "Mineral wool",
    "polystyrene": "Polystyrene",
    "glass_wool_25": "Glass wool, 25 mm",
    "air_space": "Sheet over an air space",
}
# Further from its planned time than this, a blanket is an extra one.
_SAME_BLANKET_HOURS = 12


class Event(Table):
    kind: Annotated[Kind, one_of(get_args(Kind))]
    at: Moment | None = Field(None, description="The default is now. With no offset, it is in the pour's zone.")
    face: Annotated[Literal["both", "a", "b"], one_of(["both", "a", "b"])] = "both"
    blanket: Annotated[str, one_of(BLANKETS)] = "quilt"
    added_m2k_w: Annotated[Number, Field(gt=0, le=20)] | None = Field(None, description="In place of `blanket`.")
    note: Remark | None = None


def record_event(site: Site, record: PourRecord, event: Event, author: Author, confirm: Confirm | None = None) -> str:
    """Gives the words that went into the record."""
    pour, now = record.pour, author.act.at
    time = pour.instant(event.at) if event.at else now
    if time > now + CLOCK_TOLERANCE:
        raise InputError("That time is still to come. Record an event once it has happened.")
    said = when(moment(time, pour.zone))
    if event.kind == "note":
        if event.note is None:
            raise InputError("Write the note first.")
        text = f"Note for {said}: {event.note}"
        site.audit.add(record.id, author.act, "event", text, changes=[], verdicts={})
        return text
    if event.kind == "cast":
        changed, text = _cast_at(pour, time), f"Cast on {said}."
    else:
        changed, faces = _covered(pour, event, round((time - pour.cast_time) / HOUR, 4))
        what = f" ({_blanket_text(event)})" if event.kind == "blanket_on" else ""
        text = f"{CHANGES[event.kind]}{what}: {faces}, {said}."
    amend(site, record, changed, author, event.note or "", event=(event.kind, text), confirm=confirm)
    return text


def _blanket_text(event: Event) -> str:
    return f"{event.added_m2k_w:g} m²K/W" if event.added_m2k_w else BLANKETS[event.blanket].lower()


def _cast_at(pour: Pour, time: int) -> Pour:
    """What is planned keeps its age, and what was recorded keeps its time."""
    earlier_hours = (pour.cast_time - time) / HOUR
    if any(cover.recorded and cover.from_hours + earlier_hours <= 0 for cover in pour.covers):
        raise ConflictError("A change of cover is recorded before that time, so the pour cannot have been cast then.")
    covers = [
        cover.as_stated() | ({"from_hours": round(cover.from_hours + earlier_hours, 4)} if cover.recorded else {})
        for cover in pour.covers
    ]
    return patched_pour(pour, {"cast_at": iso(time, pour.zone), "covers": covers or None})


def _covered(pour: Pour, event: Event, hours: float) -> tuple[Pour, str]:
    """The pour with this change of cover, and the faces that it applied to."""
    if hours <= 0:
        raise InputError("That is no later than casting. Record the casting first, or check the time.")
    faces = {name: face for name, face in aired_faces(pour).items() if event.face in ("both", name)}
    if not faces:
        raise InputError("The underside of this slab lies on its base, and has no cover.")
    covers, done = list(pour.covers), []
    for name, face in faces.items():
        if any(cover.recorded and cover.from_hours > hours for cover in face):
            raise ConflictError(
                "A later change of cover is already recorded. Record events in the order they happened."
            )
        planned = _its_plan(face, event, hours)
        stated = _outcome([cover for cover in face if cover is not planned and cover.from_hours <= hours], event)
        if stated is None:
            continue
        if planned:
            # A plan for both faces still holds for the other.
            opposite = "b" if name == "a" else "a"
            index = next(n for n, cover in enumerate(covers) if cover.face != opposite and _is_same(cover, planned))
            covers[index : index + 1] = [planned.model_copy(update={"face": opposite})] * (covers[index].face == "both")
        covers.append(Cover.model_validate(stated | {"face": name, "from_hours": hours, "recorded": True}))
        done.append(face_name(pour, "ab".index(name)))
    if not done:
        missing = "no formwork to strike" if event.kind == "struck" else "no blanket on"
        raise ConflictError(f"By the record there is {missing} at that time. Record what went on first, or add a note.")
    # Whether a slab or block rests on a base can depend on which faces have covers.
    base: dict[str, Any] = {"base": {}} if pour.rests_on_base and "b" in faces else {}
    return patched_pour(pour, {"covers": [cover.as_stated() for cover in covers], **base}), " and ".join(done)


def _is_same(cover: Cover, planned: Cover) -> bool:
    return cover.model_dump(exclude={"face"}) == planned.model_dump(exclude={"face"})


def _its_plan(face: list[Cover], event: Event, hours: float) -> Cover | None:
    """The nearest change of the same kind that was planned and has not been recorded."""
    reach = _SAME_BLANKET_HOURS if event.kind == "blanket_on" else float("inf")
    like = [cover for cover, change in changes(face) if change == event.kind and not cover.recorded]
    nearest = min(like, key=lambda cover: abs(cover.from_hours - hours), default=None)
    return nearest if nearest and abs(nearest.from_hours - hours) <= reach else None


def _outcome(face: list[Cover], event: Event) -> dict[str, Any] | None:
    """The cover that an event leaves on a face. None if it has nothing to take off."""
    if event.kind == "blanket_on":
        return {"added_m2k_w": event.added_m2k_w or round(cover_resistance_m2k_w(event.blanket), 3)}
    on = layers(face)
    if event.kind == "struck":
        return {"material": "exposed"} if on.formwork else None
    if not on.has_blanket:
        return None
    return on.formwork.model_dump(include={"material", "conductance_w_m2k"}) if on.formwork else {"material": "exposed"}
