"""The backup's container: a zip of files of lines, with a manifest that holds the SHA-256 of each."""

import hashlib
import json
import lzma
import zipfile
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, TypeVar

from pydantic import AwareDatetime, BaseModel

from pourdata.errors import InputError

FORMAT = 2
MANIFEST = "pourwatch-backup.json"
READINGS, JOURNAL, SET_ASIDE = "readings.jsonl", "journal.jsonl", "set-aside.jsonl"
KEY, RECORDS = "signing-key.pem", "records/"

_LONGEST_LINE = 2**29
"""A line may hold a sealed record."""
_ZIP_FAULTS = zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, RuntimeError, ValueError
T = TypeVar("T")


class Manifest(BaseModel):
    format: int = FORMAT
    pourwatch: str
    made_at: AwareDatetime
    records_revision: str
    changed_pours: list[str]
    """They changed while the readings were copied, so their last evaluation may not be of these readings."""
    mqtt_client_id: str | None
    files: dict[str, str]


class Writer:
    def __init__(self, file: IO[bytes]) -> None:
        self._zip = zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3)
        self.digests: dict[str, str] = {}

    def add(self, name: str, lines: Iterable[bytes]) -> int:
        """How many lines there were."""
        digest, count = hashlib.sha256(), 0
        with self._zip.open(name, "w", force_zip64=True) as member:
            for line in lines:
                member.write(line + b"\n")
                digest.update(line + b"\n")
                count += 1
        self.digests[name] = digest.hexdigest()
        return count

    def finish(self, manifest: Manifest) -> None:
        self._zip.writestr(MANIFEST, manifest.model_dump_json(indent=2))

    def close(self) -> None:
        self._zip.close()


class Backup:
    """A backup whose every file has been checked against the manifest."""

    def __init__(self, path: Path, packed: zipfile.ZipFile) -> None:
        self.path, self._zip = path, packed
        self.manifest = self._manifest()
        listed = {*self.manifest.files, READINGS, JOURNAL, SET_ASIDE}
        present = {member.filename for member in packed.infolist() if not member.is_dir()} - {MANIFEST}
        if odd := (listed - present) or (present - set(self.manifest.files)):
            raise self.damage(f"{min(odd)[:80]!r} is {'not in its manifest' if odd <= present else 'missing'}")
        for name, digest in self.manifest.files.items():
            with self._opened(name) as member:
                checksum = hashlib.sha256()
                while chunk := member.read(2**20):
                    checksum.update(chunk)
            if checksum.hexdigest() != digest:
                raise self.damage(f"{name} does not match its checksum")

    def each(self, name: str, parse: Callable[[bytes], T]) -> Iterator[T]:
        for number, line in enumerate(self._lines(name), start=1):
            try:
                parsed = parse(line)
            except (ValueError, TypeError, LookupError, OverflowError, RecursionError):
                raise self.damage(f"line {number} of {name} cannot be understood") from None
            yield parsed

    def whole(self, name: str) -> bytes:
        with self._opened(name) as member:
            return member.read(_LONGEST_LINE)

    def damage(self, what: str) -> InputError:
        return InputError(f"{self.path}: is damaged: {what}. Use another copy of it, or an earlier backup")

    def _lines(self, name: str) -> Iterator[bytes]:
        with self._opened(name) as member:
            while line := member.readline(_LONGEST_LINE):
                yield line

    @contextmanager
    def _opened(self, name: str) -> Iterator[IO[bytes]]:
        try:
            with self._zip.open(name) as member:
                yield member
        except _ZIP_FAULTS:
            raise self.damage(f"{name} cannot be unpacked") from None

    def _manifest(self) -> Manifest:
        if MANIFEST not in self._zip.namelist():
            is_record = "manifest.sig" in self._zip.namelist()
            what = "a sealed record, which `pourwatch verify` checks" if is_record else f"a zip with no {MANIFEST}"
            raise InputError(f"{self.path}: is not a backup, but {what}")
        content = self.whole(MANIFEST)
        try:
            stated = json.loads(content)["format"]
            if not isinstance(stated, int) or stated <= FORMAT:
                return Manifest.model_validate_json(content)
        except (ValueError, TypeError, LookupError, RecursionError):
            raise self.damage(f"{MANIFEST} cannot be understood") from None
        raise newer(self.path)


def newer(path: Path) -> InputError:
    return InputError(f"{path}: was made by a newer Pourwatch; upgrade this one")


@contextmanager
def open_backup(path: Path) -> Iterator[Backup]:
    try:
        file = path.open("rb")
    except OSError as error:
        raise InputError(f"{path}: cannot be read: {error.strerror}") from None
    with file:
        if not file.seekable():
            raise InputError(f"{path}: is read more than once, so it must be a file and not a pipe")
        try:
            packed = zipfile.ZipFile(file)
        except _ZIP_FAULTS:
            file.seek(0)
            what = "is cut short or damaged" if file.read(2) == b"PK" else "is not a backup, which is a zip file"
            raise InputError(f"{path}: {what}") from None
        yield Backup(path, packed)


def is_backup(path: Path) -> bool:
    try:
        with zipfile.ZipFile(path) as packed:
            return MANIFEST in packed.namelist()
    except _ZIP_FAULTS:
        return False
