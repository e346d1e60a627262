"""Checking an Ed25519 signature, which needs only the signer's public key."""

import hashlib
from contextlib import suppress

from cryptography.exceptions import InvalidSignature, UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from pourdata.errors import InputError

__all__ = ["fingerprint", "is_signed"]


def _public(pem: bytes) -> Ed25519PublicKey:
    with suppress(ValueError, UnsupportedAlgorithm):
        if isinstance(key := serialization.load_pem_public_key(pem), Ed25519PublicKey):
            return key
    raise InputError("is not an Ed25519 public key in PEM form")


def fingerprint(public_pem: bytes) -> str:
    """The SHA-256 of the key in DER form."""
    return hashlib.sha256(_public(public_pem).public_bytes(Encoding.DER, PublicFormat.SubjectPublicKeyInfo)).hexdigest()


def is_signed(content: bytes, signature: bytes, public_pem: bytes) -> bool:
    try:
        _public(public_pem).verify(signature, content)
    except InvalidSignature:
        return False
    return True
