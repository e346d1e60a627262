"""A pour, with the file that it came from."""

from pathlib import Path

from pourdata import pours
from pourwatch._interface._arguments import AnyPath, as_path


class Pour(pours.Pour):
    """One placement of concrete, as `load_pour` gives it. Its attributes are the pour file's keys. It is frozen."""

    _file: Path | None = None

    def __repr__(self) -> str:
        return f"<Pour {self.name!r}, cast {self.cast_at:%Y-%m-%d %H:%M}>"

    __str__ = __repr__


def load_pour(path: AnyPath) -> Pour:
    """Read a pour file: TOML, or JSON if its name ends in .json.

    Raises `InputError`, naming the file and the key, if it cannot be read or does not describe a pour.
    """
    file = as_path("path", path)
    stated = pours.read_pour(file)
    pour = Pour.model_construct(stated.model_fields_set, **vars(stated))
    pour._file = file
    return pour


def pour_and_file(given: object) -> tuple[pours.Pour, Path | None]:
    """The file is for errors to name."""
    if isinstance(given, pours.Pour):
        return given, given._file if isinstance(given, Pour) else None
    file = as_path("pour", given, "what load_pour returns, or a pour file's path")
    return pours.read_pour(file), file
