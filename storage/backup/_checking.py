"""Reading the whole of a backup, before any of it is used."""

from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat, load_pem_private_key
from sqlalchemy import Connection, func, select

from pourdata.signatures import fingerprint
from storage.backup import _archive, _journal, _readings, _records
from storage.backup._archive import Backup
from storage.backup._contents import Contents
from storage.backup._readings import Piece, Tally
from storage.journal import SetAside


@dataclass(frozen=True)
class CheckedBackup:
    backup: Backup
    records: Connection
    """To a scratch database, at today's revision."""
    contents: Contents

    def stored(self) -> Iterator[Piece]:
        return self.backup.each(_archive.READINGS, _readings.from_line)

    def waiting(self) -> Iterator[Piece]:
        return self.backup.each(_archive.JOURNAL, _readings.from_line)

    def set_aside(self) -> Iterator[SetAside]:
        return self.backup.each(_archive.SET_ASIDE, _journal.from_line)


@contextmanager
def checked_backup(path: Path) -> Iterator[CheckedBackup]:
    with _archive.open_backup(path) as backup, _records.staged(backup) as connection:
        stored, waiting = Tally(), Tally()
        for name, tally in ((_archive.READINGS, stored), (_archive.JOURNAL, waiting)):
            deque(tally.counting(backup.each(name, _readings.from_line)), maxlen=0)
        contents = Contents(
            made_at=backup.manifest.made_at,
            records={
                table.name: connection.execute(select(func.count()).select_from(table)).scalar_one()
                for table in _records.tables()
            },
            readings=stored.readings,
            conflicts=stored.conflicts,
            journal_readings=waiting.readings,
            set_aside=sum(1 for _ in backup.each(_archive.SET_ASIDE, _journal.from_line)),
            signer=_signer(backup) if _archive.KEY in backup.manifest.files else None,
        )
        yield CheckedBackup(backup, connection, contents)


def _signer(backup: Backup) -> str:
    with suppress(ValueError, TypeError, UnsupportedAlgorithm):
        key = load_pem_private_key(backup.whole(_archive.KEY), password=None)
        return fingerprint(key.public_key().public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo))
    raise backup.damage(f"{_archive.KEY} is not an Ed25519 private key")
