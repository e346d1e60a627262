"""Projects. A pour belongs to the one that it names."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import select
from sqlalchemy.orm import Session

from pourdata.errors import ConflictError
from pourdata.pours import Specification
from pourdata.trail import SITE, Act
from storage.records._audit import append
from storage.records._database import Database
from storage.records._tables import ProjectRow


@dataclass(frozen=True)
class Project:
    id: int
    name: str
    specification: Specification


def project_named(session: Session, name: str, act: Act) -> ProjectRow:
    """Made if there is none."""
    row = session.scalar(select(ProjectRow).where(ProjectRow.name == name))
    if row is None:
        row = ProjectRow(name=name, specification={})
        session.add(row)
        append(session, SITE, act, "project", f"Made the project {name}.")
    return row


class Projects:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, name: str, specification: Specification, act: Act) -> int:
        with self._database.transaction() as session:
            if name.casefold() in (taken.casefold() for taken in session.scalars(select(ProjectRow.name))):
                raise ConflictError(f"There is already a project called {name}.")
            row = project_named(session, name, act)
            row.specification = specification.as_stated()
        return row.id

    def specify(self, project_id: int, specification: Specification, act: Act, text: str, **data: Any) -> None:
        with self._database.transaction() as session:
            session.get_one(ProjectRow, project_id).specification = specification.as_stated()
            append(session, SITE, act, "specification", text, project=project_id, **data)

    def get(self, project_id: int | None) -> Project | None:
        with self._database.transaction(write=False) as session:
            row = None if project_id is None else session.get(ProjectRow, project_id)
        return _project(row) if row else None

    def named(self, name: str | None) -> Project | None:
        with self._database.transaction(write=False) as session:
            row = session.scalar(select(ProjectRow).where(ProjectRow.name == name))
        return _project(row) if row else None

    def everything(self) -> list[Project]:
        with self._database.transaction(write=False) as session:
            return [_project(row) for row in session.scalars(select(ProjectRow).order_by(ProjectRow.name))]


def _project(row: ProjectRow) -> Project:
    return Project(row.id, row.name, Specification.model_validate(row.specification))
