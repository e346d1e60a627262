"""Passwords, kept as Argon2id hashes with the library's defaults, which are RFC 9106's for little memory."""

import secrets
import threading
import unicodedata
from functools import cache

from argon2 import PasswordHasher
from argon2.exceptions import VerificationError

from pourdata.errors import InputError

SHORTEST_PASSWORD, _LONGEST_PASSWORD = 12, 1000

_hasher = PasswordHasher()
# Each hash takes 64 MB.
_turns = threading.Semaphore(2)


def hashed(password: str) -> str:
    if not SHORTEST_PASSWORD <= len(password) <= _LONGEST_PASSWORD:
        lengths = f"{SHORTEST_PASSWORD} to {_LONGEST_PASSWORD:,}"
        raise InputError(f"A password needs {lengths} characters. A few words together will do.")
    with _turns:
        return _hasher.hash(_bytes(password))


def matches(password: str, password_hash: str | None) -> bool:
    """With no hash, the same work is done and the answer is no."""
    against = password_hash or _decoy()
    try:
        with _turns:
            return _hasher.verify(against, _bytes(password[: _LONGEST_PASSWORD + 1]))
    except VerificationError:
        return False


def is_outdated(password_hash: str) -> bool:
    return _hasher.check_needs_rehash(password_hash)


def _bytes(password: str) -> bytes:
    # A phone and a computer may compose the same accented letter differently.
    return unicodedata.normalize("NFKC", password).encode(errors="replace")


@cache
def _decoy() -> str:
    return hashed(secrets.token_hex())
