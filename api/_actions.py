"""The changes that both the API and the pages make, with the checks that depend on who is asking."""

from api.access import Caller, keep_to_own_channels
from api.backend import Backend
from compliance.changes import Acceptance, Event, accepted, amend, record_event, register_pour
from compliance.record import Dossier, close_and_seal, reopen
from pourdata.errors import ConflictError, ForbiddenError
from pourdata.instants import LATEST
from pourdata.pours import Pour
from pourdata.roles import Role
from storage.records import PourRecord


def add_pour(backend: Backend, caller: Caller, pour: Pour) -> str:
    project = backend.site.projects.named(pour.project)
    if not caller.may(Role.CONTRACTOR, project.id if project else None):
        raise ForbiddenError("project: name one in which you have the role of contractor")
    _check_channels(backend, caller, pour)
    pour_id = register_pour(backend.site, pour, caller.act)
    backend.on_change()
    return pour_id


def amend_pour(backend: Backend, caller: Caller, record: PourRecord, pour: Pour, reason: str) -> None:
    _check_channels(backend, caller, pour, record.pour)
    amend(backend.site, record, pour, caller.author_in(record.project_id), reason)
    backend.on_change()


def accept_limits(backend: Backend, caller: Caller, record: PourRecord, acceptance: Acceptance) -> None:
    amend_pour(backend, caller, record, *accepted(backend.site, record, acceptance))


def add_event(backend: Backend, caller: Caller, record: PourRecord, event: Event) -> str:
    pour = record.pour
    if event.kind == "cast" and event.at:
        _check_channels(backend, caller, pour.model_copy(update={"cast_at": event.at}), pour)
    said = record_event(backend.site, record, event, caller.author_in(record.project_id))
    backend.on_change()
    return said


def close_pour(backend: Backend, caller: Caller, record: PourRecord, reason: str) -> None:
    backend.intake.drain_everywhere()
    close_and_seal(backend.site, record.id, reason, caller.act, backend.public_url, backend.timestamp_url)
    backend.on_change()


def reopen_pour(backend: Backend, caller: Caller, record: PourRecord, reason: str, *, resume: bool) -> None:
    if resume and record.ends_at:
        keep_to_own_channels(backend.site, caller, record.pour.channels, record.ends_at, LATEST)
    reopen(Dossier(backend.site, record, backend.clock()), reason, caller.name, resume=resume)
    backend.on_change()


def check_unchanged(record: PourRecord, revision: int | None) -> None:
    """A form says which state of the pour it was drawn from."""
    if revision != record.amended_revision:
        raise ConflictError("The pour has been changed since this page was loaded. Load it again.")


def _check_channels(backend: Backend, caller: Caller, pour: Pour, before: Pour | None = None) -> None:
    """Only for the channels and times that it did not have before, since an admin may have shared those."""
    start, end = pour.cast_time, pour.end_time or LATEST
    kept = set(before.channels) & set(pour.channels) if before else set()
    keep_to_own_channels(backend.site, caller, set(pour.channels) - kept, start, end)
    if before and start < before.cast_time:
        keep_to_own_channels(backend.site, caller, kept, start, before.cast_time)
    if before and before.end_time and end > before.end_time:
        keep_to_own_channels(backend.site, caller, kept, before.end_time, end)
