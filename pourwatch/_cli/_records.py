"""The commands of sealed records."""

import json
from pathlib import Path
from typing import Annotated

import typer

import pourwatch
from pourwatch._cli._options import AsJson, print_result
from pourwatch._cli._site import opened


def verify(
    record: Annotated[Path, typer.Argument(metavar="RECORD.zip")],
    key: Annotated[
        str | None, typer.Option(help="The signer to trust: a public key's file, or its fingerprint.")
    ] = None,
    authority: Annotated[
        Path | None, typer.Option(help="The timestamp authority to trust: its certificate's file.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Check a sealed record, with no service or network, and work out its verdict again.

    Without --key the signer is not checked, and a record that was changed and signed again passes.

    Exits 0 if it is sound, whatever the verdict; 1 if it is altered, has another signer, has a timestamp that fails,
    or does not give the verdict that it holds; and 2 on bad input.
    """
    result = pourwatch.verify(record, key=key, authority=authority)
    if as_json:
        print(json.dumps(result.to_dict(), indent=2, ensure_ascii=False))
    else:
        print_result(result, as_json=False)
    raise typer.Exit(1 if result.problems else 0)


def key() -> None:
    """Print the public key that signs this installation's records. Its fingerprint goes to standard error."""
    from pourdata.signatures import fingerprint

    with opened() as site:
        pem = site.key.public_pem
    print(pem.decode(), end="")
    typer.echo(f"Fingerprint: {fingerprint(pem)}", err=True)
