"""People's accounts, their passwords, and their roles by project."""

import re
from dataclasses import dataclass

from sqlalchemy import ColumnElement, delete, select
from sqlalchemy.orm import Session

from pourdata.errors import ConflictError, InputError
from pourdata.pours import one_line
from pourdata.roles import Grants, Role
from pourdata.trail import SITE, Act
from storage.records._audit import append
from storage.records._database import Database
from storage.records._passwords import hashed, is_outdated, matches
from storage.records._tables import GrantRow, ProjectRow, TokenRow, UserRow
from storage.records._tokens import Kind, end_tokens, find_token

# Narrower than the standard, so that an address cannot add a recipient or a header to a message.
_EMAIL = re.compile(r"[a-z0-9._+'=-]{1,64}@[a-z0-9-]{1,63}(\.[a-z0-9-]{1,63}){1,8}")
SPENT_LINK_MESSAGE = "That link has been used, or has expired. Ask an admin for another."


@dataclass(frozen=True)
class Account:
    id: int
    email: str
    name: str
    phone: str | None
    has_password: bool
    is_disabled: bool
    grants: Grants

    def __str__(self) -> str:
        return f"{self.name} ({self.email})"


class Accounts:
    def __init__(self, database: Database) -> None:
        self._database = database

    def add(self, email: str, name: str, act: Act) -> Account:
        """With no role and no password."""
        with self._database.transaction() as session:
            row = _new(session, email, name, act)
        return Account(row.id, row.email, row.name, None, False, False, {})

    def add_first_admin(self, secret: str, email: str, name: str, password: str, now: int) -> int:
        password_hash = hashed(password)
        with self._database.transaction() as session:
            _spend(session, secret, "first_admin", now)
            if _has_admin(session):
                raise InputError(SPENT_LINK_MESSAGE)
            act = Act("The first start's link", now)
            row = _new(session, email, name, act)
            row.password_hash = password_hash
            _grant(session, row, None, Role.ADMIN, act)
        return row.id

    def take_invitation(self, secret: str, password: str, now: int) -> int:
        password_hash = hashed(password)
        with self._database.transaction() as session:
            row = session.get_one(UserRow, _spend(session, secret, "invitation", now).user_id)
            _set_password(session, row, password_hash, now)
        return row.id

    def set_password(self, user_id: int, password: str, now: int) -> None:
        """Signs every browser out."""
        password_hash = hashed(password)
        with self._database.transaction() as session:
            _set_password(session, session.get_one(UserRow, user_id), password_hash, now)

    def signing_in(self, email: str, password: str) -> int | None:
        """The account's id, if that is its password. It takes as long whether or not there is one."""
        query = select(UserRow).where(UserRow.email == one_line(email).lower(), UserRow.disabled_at.is_(None))
        with self._database.transaction(write=False) as session:
            row = session.scalar(query)
        if not matches(password, row.password_hash if row else None) or row is None:
            return None
        if is_outdated(row.password_hash or ""):
            password_hash = hashed(password)
            with self._database.transaction() as session:
                session.get_one(UserRow, row.id).password_hash = password_hash
        return row.id

    def set_phone(self, user_id: int, phone: str, act: Act) -> None:
        digits = re.sub(r"[\s().-]", "", phone)
        if digits and not re.fullmatch(r"\+[0-9]{10,14}", digits):
            raise InputError("Give the phone number with its country code, such as +44 7700 900123.")
        with self._database.transaction() as session:
            row = session.get_one(UserRow, user_id)
            row.phone = digits or None
            append(session, SITE, act, "account", f"Changed the phone number of {row.email}.")

    def grant(self, user_id: int, project_id: int | None, role: Role | None, act: Act) -> None:
        """A role of None takes it away."""
        with self._database.transaction() as session:
            had_admin = _has_admin(session)
            _grant(session, session.get_one(UserRow, user_id), project_id, role, act)
            _keep_an_admin(session, had_admin)

    def set_disabled(self, user_id: int, is_disabled: bool, act: Act) -> None:
        with self._database.transaction() as session:
            row, had_admin = session.get_one(UserRow, user_id), _has_admin(session)
            row.disabled_at = act.at if is_disabled else None
            if is_disabled:
                end_tokens(session, act.at, TokenRow.user_id == user_id)
            append(session, SITE, act, "account", f"{'Disabled' if is_disabled else 'Enabled'} {row.email}.")
            _keep_an_admin(session, had_admin)

    def has_admin(self) -> bool:
        """Whether anyone can sign in as an admin of every project."""
        with self._database.transaction(write=False) as session:
            return _has_admin(session)

    def get(self, user_id: int) -> Account | None:
        return next(iter(self._where(UserRow.id == user_id)), None)

    def with_email(self, email: str) -> Account | None:
        return next(iter(self._where(UserRow.email == one_line(email).lower())), None)

    def everyone(self) -> list[Account]:
        return self._where()

    def _where(self, *conditions: ColumnElement[bool]) -> list[Account]:
        query = select(UserRow, GrantRow).outerjoin(GrantRow).where(*conditions).order_by(UserRow.name, UserRow.id)
        grants: dict[UserRow, dict[int | None, Role]] = {}
        with self._database.transaction(write=False) as session:
            for row, grant in session.execute(query):
                grants.setdefault(row, {}).update({grant.project_id: Role(grant.role)} if grant else {})
        return [
            Account(row.id, row.email, row.name, row.phone, bool(row.password_hash), row.disabled_at is not None, own)
            for row, own in grants.items()
        ]


def _new(session: Session, email: str, name: str, act: Act) -> UserRow:
    email, name = email.strip().lower(), one_line(name)
    if not _EMAIL.fullmatch(email):
        raise InputError(f"{email[:80]!r} is not an e-mail address that Pourwatch can use.")
    if not 0 < len(name) <= 100:
        raise InputError("Give the person's name, in up to 100 characters.")
    if session.scalar(select(UserRow.id).where(UserRow.email == email)):
        raise ConflictError(f"There is already an account for {email}.")
    row = UserRow(email=email, name=name, created_at=act.at)
    session.add(row)
    append(session, SITE, act, "account", f"Made an account for {name} ({email}).")
    return row


def _grant(session: Session, user: UserRow, project_id: int | None, role: Role | None, act: Act) -> None:
    session.execute(delete(GrantRow).where(GrantRow.user_id == user.id, GrantRow.project_id == project_id))
    if role:
        session.add(GrantRow(user_id=user.id, project_id=project_id, role=role))
    place = "every project" if project_id is None else session.get_one(ProjectRow, project_id).name
    text = f"Made {user.email} {role} in {place}." if role else f"Took away the role of {user.email} in {place}."
    append(session, SITE, act, "role", text)


def _spend(session: Session, secret: str, kind: Kind, now: int) -> TokenRow:
    token = find_token(session, secret, kind, now)
    if token is None or not end_tokens(session, now, TokenRow.id == token.id):
        raise InputError(SPENT_LINK_MESSAGE)
    return token


def _set_password(session: Session, user: UserRow, password_hash: str, now: int) -> None:
    user.password_hash = password_hash
    end_tokens(session, now, TokenRow.user_id == user.id)
    append(session, SITE, Act(f"{user.name} ({user.email})", now), "account", "Chose a password.")


def _has_admin(session: Session) -> bool:
    query = select(UserRow.id).join(GrantRow).where(GrantRow.role == Role.ADMIN, GrantRow.project_id.is_(None))
    query = query.where(UserRow.disabled_at.is_(None), UserRow.password_hash.is_not(None))
    return session.scalar(query.limit(1)) is not None


def _keep_an_admin(session: Session, had_admin: bool) -> None:
    if had_admin and not _has_admin(session):
        raise ConflictError("That would leave no admin. Make someone else an admin of every project first.")
