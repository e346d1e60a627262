"""The commands of sealed records."""

import re
from pathlib import Path
from typing import Annotated

import typer

from pourwatch._cli._options import AsJson, blaming
from pourwatch._cli._site import opened


def verify(
    record: Annotated[Path, typer.Argument(metavar="RECORD.zip")],
    key: Annotated[
        str | None, typer.Option(help="The signer to trust: a public key's file, or its fingerprint.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a sealed record, with no service or network, and work out its verdict again.

    Exits 0 if it is sound, whatever the verdict; 1 if it is altered, has another signer, or does not give the verdict
    that it holds; and 2 on bad input.
    """
    from compliance.record import verify
    from compliance.wording import verdict_text, when
    from pourdata.text import read_bytes

    trusted, content = None if key is None else _fingerprint(key), read_bytes(record)
    with blaming(record):
        found = verify(content, trusted)
    if as_json:
        print(found.model_dump_json(indent=2))
    else:
        print("Intact: every file is as it was signed." if found.intact else "NOT INTACT. Do not rely on this record.")
        for problem in found.problems:
            print(f"  - {ascii(problem)[1:-1]}")
        if found.verdict and found.sealed_at:
            print(
                f"{found.name}{' (simulated)' if found.simulated else ''}, sealed {when(found.sealed_at, year=True)}."
            )
            print(f"Verdict, worked out again from the readings: {verdict_text(found.verdict, bool(found.complete))}.")
        if found.fingerprint:
            print(f"Signer's fingerprint: {found.fingerprint}")
        if found.intact:
            unknown = "Anyone can sign a record. Compare that fingerprint with the signer's own, or give it as --key."
            print("That is the key to be trusted." if found.trusted else unknown)
    raise typer.Exit(1 if found.problems else 0)


def key() -> None:
    """Print the public key that signs this installation's records. Its fingerprint goes to standard error."""
    from pourdata.signatures import fingerprint

    with opened() as site:
        pem = site.key.public_pem
    print(pem.decode(), end="")
    typer.echo(f"Fingerprint: {fingerprint(pem)}", err=True)


def _fingerprint(key: str) -> str:
    from pourdata.signatures import fingerprint
    from pourdata.text import decode, read_bytes

    if re.fullmatch(r"[0-9a-f]{64}", digits := re.sub(r"[\s:]", "", key).lower()):
        return digits
    content = read_bytes(Path(key))
    with blaming(key):
        return fingerprint("\n".join(line.strip() for line in decode(content)[0].split("\n") if line.strip()).encode())
