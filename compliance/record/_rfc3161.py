"""Requests and tokens of RFC 3161, by pyHanko. It is slow to load, so only work on a timestamp imports this.

The smaller rfc3161-client (1.0.9) cannot read a reply whose certificates are unsorted, as OpenSSL's can be, and cannot
check a token's signature without its root.
"""

import asyncio
import hashlib
import logging
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from asn1crypto import cms, pem, tsp, x509

from pourdata.errors import InputError
from pourdata.text import decode

with warnings.catch_warnings():
    warnings.simplefilter("ignore")  # of algorithms that it still offers, and that are not used here
    from pyhanko.sign.general import extract_certificate_info
    from pyhanko.sign.timestamps import TimeStamper
    from pyhanko.sign.validation.generic_cms import validate_tst_signed_data
    from pyhanko_certvalidator import ValidationContext

# It logs a traceback for each failure, which Python would print beside our own words.
logging.getLogger("pyhanko").addHandler(logging.NullHandler())

_DIGEST = "sha256"
_START_OF_DER = (b"\x30\x81", b"\x30\x82")
"""A sequence of a certificate's length."""


class TokenError(Exception):
    """Its message ends a sentence whose subject is the token."""


@dataclass(frozen=True)
class Token:
    at: datetime
    authority: str
    fingerprint: str
    """The SHA-256 of the certificate that signed it."""
    nonce: int | None
    is_trusted: bool | None


def request(content: bytes) -> tuple[bytes, int]:
    """The query for a timestamp of the content, and its nonce."""
    _, query = TimeStamper().request_cms(hashlib.new(_DIGEST, content).digest(), _DIGEST)
    return query.dump(), query["nonce"].native


def is_refusal(reply: bytes) -> bool:
    try:
        # A refusal holds no token, which the library's form of a whole reply requires.
        status = tsp.PKIStatusInfo.load(tsp.TimeStampResp.load(reply).contents)["status"].native
    except (ValueError, TypeError, LookupError):
        return False
    return status not in ("granted", "granted_with_mods")


def certificates_in(content: bytes) -> list[bytes]:
    """Each one of a PEM or DER file, as DER. Raises `InputError` if it holds anything else."""
    try:
        blocks = [content] if content.startswith(_START_OF_DER) else _pem_blocks(content)
        # Each is read whole, or damage to it would be blamed on the record.
        if blocks and all(x509.Certificate.load(der).native for der in blocks):
            return blocks
    except (ValueError, TypeError, LookupError, AttributeError):
        pass
    raise InputError("this is not a certificate; give the timestamp authority's, in PEM or DER form")


def _pem_blocks(content: bytes) -> list[bytes]:
    """However an editor or an email has encoded and indented it."""
    text = "\n".join(line.strip() for line in decode(content)[0].splitlines())
    return [der for _, _, der in pem.unarmor(text.encode(), multiple=True)]


def token_of(content: bytes, reply: bytes, trusted_certificates: list[bytes] | None = None) -> Token:
    """Raises `TokenError` unless the reply holds a soundly signed timestamp of the content.

    Certificates are judged at the token's own time, so it outlives them. Nothing is fetched.
    """
    try:
        signed = tsp.TimeStampResp.load(reply)["time_stamp_token"]["content"]
        stated = signed["encap_content_info"]["content"].parsed
        at, imprint, nonce = stated["gen_time"].native, stated["message_imprint"].native, stated["nonce"].native
        signer = extract_certificate_info(signed).signer_cert
        authority = _name_on(signer)
        anchors = [x509.Certificate.load(der) for der in trusted_certificates or [signer.dump()]]
        status = _validated(signed, imprint["hashed_message"], ValidationContext(trust_roots=anchors, moment=at))
    except Exception as error:  # malformed ASN.1 raises errors of many kinds
        raise TokenError("cannot be read") from error
    if not (status["intact"] and status["valid"]):
        raise TokenError("does not match its authority's signature")
    if imprint["hashed_message"] != hashlib.new(_DIGEST, content).digest():
        raise TokenError("is of another record")
    # The library holds a certificate that is itself trusted to no purpose.
    may_stamp = "time_stamping" in (signer.extended_key_usage_value.native if signer.extended_key_usage_value else [])
    if not (may_stamp and signer.not_valid_before <= at <= signer.not_valid_after):
        raise TokenError("is signed with a certificate that was not valid for timestamps at that time")
    is_certified = status["trust_problem_indic"] is None and status["validation_path"] is not None
    return Token(at, authority, signer.sha256.hex(), nonce, is_certified if trusted_certificates else None)


def _name_on(certificate: x509.Certificate) -> str:
    subject = certificate.subject.native
    names = [str(subject[part]) for part in ("common_name", "organization_name") if part in subject]
    return ", ".join(names) or str(certificate.subject.human_friendly)


def _validated(signed: cms.SignedData, digest: bytes, context: ValidationContext) -> dict[str, Any]:
    # On a thread of its own, since a notebook's already runs an event loop.
    with ThreadPoolExecutor(1) as thread:
        return dict(thread.submit(asyncio.run, validate_tst_signed_data(signed, context, lambda _: digest)).result())
