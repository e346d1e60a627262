"""What a record's timestamp shows."""

import json
from collections.abc import Mapping
from datetime import datetime, timedelta

from pydantic import BaseModel, Field

from compliance.record._archive import MANIFEST, STAMPED_MANIFEST, TIMESTAMP
from compliance.wording import span
from pourdata.instants import SECOND

_MOST_APART = timedelta(minutes=10)
"""A seal's own time is taken before its report is made, and a site's clock may be a few minutes out."""


class Timestamp(BaseModel):
    at: datetime = Field(description="The record existed by then, if the authority is to be trusted.")
    authority: str = Field(description="The name on the certificate that signed it.")
    fingerprint: str = Field(description="The SHA-256 of that certificate.")
    trusted: bool | None = Field(description="Null if no certificate was given.")
    agrees: bool = Field(description="Whether its time is within ten minutes of the seal's own.")


def authority_certificates(content: bytes) -> list[bytes]:
    """Those of a PEM or DER file, for `verify` to trust. Raises `InputError` if it holds anything else."""
    from compliance.record._rfc3161 import certificates_in

    return certificates_in(content)


def disagreement(stamped_at: datetime, sealed_at: datetime) -> str | None:
    apart = abs(stamped_at - sealed_at)
    if apart <= _MOST_APART:
        return None
    side = "after" if stamped_at > sealed_at else "before"
    return (
        f"The timestamp is {span(apart.total_seconds() * SECOND)} {side} the seal's own time. "
        "A clock was wrong, or the record was not sealed when it says."
    )


def check_timestamp(
    files: Mapping[str, bytes], sealed_at: datetime, trusted_certificates: list[bytes] | None
) -> tuple[Timestamp | None, list[str]]:
    """The timestamp, if there is one and it is of this record, and the problems. The files must be as signed."""
    if TIMESTAMP not in files:
        return None, ["It has no timestamp, though an authority was given."] if trusted_certificates else []
    if not _is_of_this_manifest(files):
        return None, ["The timestamp is of another record."]

    from compliance.record._rfc3161 import TokenError, token_of

    try:
        token = token_of(files[STAMPED_MANIFEST], files[TIMESTAMP], trusted_certificates)
    except TokenError as error:
        return None, [f"The timestamp {error}."]
    problems = []
    if token.is_trusted is False:
        problems.append("The timestamp is not certified by the authority to be trusted.")
    if apart := disagreement(token.at, sealed_at):
        problems.append(apart)
    timestamp = Timestamp(
        at=token.at,
        authority=token.authority,
        fingerprint=token.fingerprint,
        trusted=token.is_trusted,
        agrees=apart is None,
    )
    return timestamp, problems


def _is_of_this_manifest(files: Mapping[str, bytes]) -> bool:
    """Whether what was stamped is the signed manifest, less only the timestamp's own two files."""
    expected = json.loads(files[MANIFEST])
    try:
        del expected["files"][STAMPED_MANIFEST], expected["files"][TIMESTAMP]
        return bool(json.loads(files[STAMPED_MANIFEST]) == expected)
    except (ValueError, KeyError):
        return False
