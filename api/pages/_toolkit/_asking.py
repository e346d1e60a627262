"""Asking "are you sure?" before a change does something that its author may not expect."""

import hashlib
import json

from fastapi import Request, Response

from api.pages._toolkit._forms import Form, is_scripted, shown
from api.pages._toolkit._rendering import page, rendered
from compliance.changes import Confirm

_ANSWER = "confirmed"


class UnconfirmedError(Exception):
    def __init__(self, form: Form, notes: list[str], button: str) -> None:
        self.form, self.notes, self.button = form, notes, button


def asking(form: Form, button: str) -> Confirm:
    """Stops the change, unless the form comes back as it was, by the `button` that is shown under the question."""

    def confirm(notes: list[str]) -> None:
        if form[_ANSWER] != _digest(form):
            raise UnconfirmedError(form, notes, button)

    return confirm


def ask(request: Request, question: Exception) -> Response:
    assert isinstance(question, UnconfirmedError)
    values = {"notes": question.notes, "button": question.button, "digest": _digest(question.form)}
    if is_scripted(request):
        return shown(request, rendered("question.html", **values))
    fields = question.form.fields_but(_ANSWER)
    return page("question_page.html", 409, action=request.url.path, fields=fields, **values)


def _digest(form: Form) -> str:
    return hashlib.sha256(json.dumps(sorted(form.fields_but(_ANSWER))).encode()).hexdigest()
