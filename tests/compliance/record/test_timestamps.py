"""A seal's timestamp, from a real authority on loopback, and what `verify` says of signer and authority."""

import asyncio
import io
import json
import ssl
import subprocess
import time
import zipfile
from base64 import b64encode
from contextlib import closing
from datetime import UTC, datetime, timedelta
from types import SimpleNamespace

import pytest

import pourwatch
from compliance.record import _archive, _authority, _rfc3161, authority_certificates, close_and_seal, verify
from pourdata.errors import InputError
from pourdata.instants import HOUR
from pourdata.signatures import fingerprint
from pourdata.trail import Act
from pourwatch._clock import now
from pourwatch._doctor import examine
from pourwatch._opening import open_site
from pourwatch._settings import Settings
from tests.kit import CAST, ROOT, pour
from tests.servers import free_port, run_pourwatch
from tests.timestamp_authority import Authority

UNSTAMPED = ROOT / "tests/fixtures/format-1/record.zip"
PASSWORD = "s3cr%40t"


def seal(site, url, at=None):
    pour_id = site.pours.add(pour(), CAST, "Engineer")
    row = close_and_seal(site, pour_id, "Done", Act("Engineer", at or now()), None, url)
    return site.seals.archive(row), site.audit.trail(pour_id).entries[-1].text


def unpacked(content):
    with zipfile.ZipFile(io.BytesIO(content)) as packed:
        return {name: packed.read(name) for name in packed.namelist()}


def packed(files):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def signed_again(stamped, changes, **manifest_changes):
    """As the holder of the site's own key could."""
    files = unpacked(stamped.content) | changes
    manifest = json.loads(files.pop("manifest.json")) | manifest_changes
    del files["manifest.sig"]
    manifest["files"] = {name: _archive.sha256(content) for name, content in files.items()}
    signed = json.dumps(manifest).encode()
    return packed(files | {"manifest.json": signed, "manifest.sig": stamped.key.sign(signed)})


def stamped_by(authority, stamped, sealed_at=None):
    files = unpacked(stamped.content)
    manifest = _archive.Manifest.model_validate_json(files["manifest.json"])
    manifest.sealed_at = sealed_at or datetime.now(UTC)
    kept = {name: content for name, content in files.items() if not name.startswith(("manifest", "timestamp", "READ"))}
    return _archive.pack(
        kept, manifest, stamped.key, lambda text: _authority.ask_for_timestamp(authority.url, text).reply
    )


def trusting(path):
    return authority_certificates(path.read_bytes())


@pytest.fixture
def authority(tmp_path):
    with Authority(tmp_path / "authority") as server:
        yield server


@pytest.fixture(scope="module")
def stamped(tmp_path_factory):
    folder = tmp_path_factory.mktemp("stamped")
    with (
        Authority(folder / "authority", is_rsa=True) as authority,
        closing(open_site(Settings.model_construct(data_dir=folder / "site"))) as site,
        pytest.MonkeyPatch.context() as patch,
    ):
        patch.setenv("no_proxy", "127.0.0.1")
        content, said = seal(site, authority.url)
        (folder / "record.zip").write_bytes(content)
        return SimpleNamespace(
            content=content, said=said, path=folder / "record.zip", key=site.key, root=authority.root
        )


def test_the_command_gives_the_time_and_says_whom_it_trusts(stamped, tmp_path):
    assert "It was timestamped" in stamped.said
    unchecked = run_pourwatch("verify", stamped.path)
    assert (unchecked.returncode, unchecked.stderr) == (0, "")
    assert unchecked.stdout.startswith("SIGNER NOT CHECKED.")
    assert ("AUTHORITY NOT CHECKED" in unchecked.stdout, "Intact" in unchecked.stdout) == (True, False)

    options = ["--key", fingerprint(stamped.key.public_pem), "--authority", stamped.root]
    found = json.loads(run_pourwatch("verify", stamped.path, *options, "--json").stdout)
    timestamp = found["timestamp"]
    assert (found["signer_known"], found["problems"], timestamp["trusted"]) == (True, [], True)
    assert timestamp["authority"] == "Test authority"
    assert abs(datetime.fromisoformat(timestamp["at"]) - datetime.fromisoformat(found["sealed_at"])).seconds < 120

    other = run_pourwatch("verify", stamped.path, "--authority", Authority(tmp_path / "same name").root)
    assert (other.returncode, other.stderr, "NOT TRUSTED" in other.stdout) == (1, "", True)
    assert other.stdout.startswith("DO NOT RELY")


def test_python_and_a_notebook_say_whether_the_signer_is_known(stamped):
    async def in_a_notebook():
        return pourwatch.verify(stamped.path, key=fingerprint(stamped.key.public_pem), authority=stamped.root)

    known, unknown = asyncio.run(in_a_notebook()), pourwatch.verify(UNSTAMPED)
    assert (known.signer_known, known.timestamp.trusted, "signer is known" in known._repr_html_()) == (True,) * 3
    assert (unknown.signer_known, unknown.intact, unknown.trusted, unknown.timestamp) == (False, True, None, None)
    assert all("SIGNER NOT CHECKED" in view for view in (repr(unknown), unknown._repr_html_()))
    assert "no timestamp" in unknown._repr_html_()


def test_the_right_key_beside_a_wrong_signature_is_no_known_signer(stamped):
    forged = packed(unpacked(stamped.content) | {"manifest.sig": bytes(64)})
    assert not verify(forged, fingerprint(stamped.key.public_pem)).signer_known


def test_the_manifest_lists_the_timestamp_so_it_cannot_be_taken_out(stamped):
    files = unpacked(stamped.content)
    manifest = json.loads(files["manifest.json"])
    # This is all that the first release asks of a record's files.
    assert (manifest["format"], {*manifest["files"], "manifest.json", "manifest.sig"}) == (2, set(files))
    del files["timestamp.tsr"]
    assert verify(packed(files)).problems == ["timestamp.tsr is missing."]


def test_an_authority_that_is_given_requires_a_timestamp(stamped):
    found = pourwatch.verify(UNSTAMPED, authority=stamped.root)
    assert (found.intact, found.problems) == (True, ["It has no timestamp, though an authority was given."])


def test_even_the_signer_cannot_move_a_timestamp_to_another_record(stamped):
    assert verify(signed_again(stamped, {})).problems == []
    listing = json.loads(unpacked(stamped.content)["timestamp.json"])
    listing["files"]["report.pdf"] = _archive.sha256(b"Another")
    for moved in (
        signed_again(stamped, {"report.pdf": b"Another"}),
        signed_again(stamped, {"report.pdf": b"Another", "timestamp.json": json.dumps(listing).encode()}),
        signed_again(stamped, {"timestamp.json": b"\xff"}),
        signed_again(stamped, {}, sealed_by="Another"),
    ):
        found = verify(moved, None, trusting(stamped.root))
        assert (found.timestamp, found.problems) == (None, ["The timestamp is of another record."])


def test_a_token_that_was_changed_fails_with_or_without_a_certificate(stamped):
    reply = unpacked(stamped.content)["timestamp.tsr"]
    at = verify(stamped.content).timestamp.at
    redated = reply.replace(f"{at:%Y%m%d%H%M%S}Z".encode(), f"{at - timedelta(seconds=5):%Y%m%d%H%M%S}Z".encode())
    for changed, problem in [
        (redated, "does not match its authority's signature"),
        (reply[:-1] + bytes([reply[-1] ^ 1]), "does not match its authority's signature"),
        (reply[:300], "cannot be read"),
        (b"", "cannot be read"),
    ]:
        for certificates in (None, trusting(stamped.root)):
            found = verify(signed_again(stamped, {"timestamp.tsr": changed}), None, certificates)
            assert (found.timestamp, found.problems) == (None, [f"The timestamp {problem}."])


@pytest.mark.parametrize(("minutes", "said"), [(-9, None), (9, None), (-30, "30 min after"), (30, "30 min before")])
def test_a_time_that_disagrees_with_the_seals_is_a_problem(stamped, authority, minutes, said):
    found = verify(stamped_by(authority, stamped, datetime.now(UTC) + timedelta(minutes=minutes)))
    assert (found.intact, found.timestamp.agrees, len(found.problems)) == (True, not said, bool(said))
    assert not said or said in found.problems[0]


def test_a_wrong_clock_is_said_on_sealing(site, authority):
    assert "3 h after the seal's own time" in seal(site, authority.url, now() - 3 * HOUR)[1]


@pytest.mark.parametrize(
    ("sends", "given", "is_trusted"),
    [
        (("intermediate", "root"), "root", True),
        (("intermediate",), "intermediate", True),
        ((), "signer", True),
        ((), "root", False),
    ],
)
def test_any_certificate_that_the_chain_reaches_can_be_trusted(stamped, tmp_path, sends, given, is_trusted):
    with Authority(tmp_path / "authority", sends=sends) as authority:
        content = stamped_by(authority, stamped)
    assert verify(content, None, trusting(authority.folder / f"{given}.pem")).timestamp.trusted is is_trusted
    # A root that comes inside the token earns it nothing.
    assert verify(content, None, trusting(stamped.root)).timestamp.trusted is False


def test_verify_and_the_readmes_commands_work_after_the_certificates_expire(stamped, tmp_path):
    with Authority(tmp_path / "authority", lasts=timedelta(seconds=4)) as authority:
        content = stamped_by(authority, stamped)
    time.sleep(max((authority.expires - datetime.now(UTC)).total_seconds() + 2, 0))
    found = verify(content, None, trusting(authority.root))
    assert (found.problems, found.timestamp.trusted) == ([], True)

    zipfile.ZipFile(io.BytesIO(content)).extractall(tmp_path)
    (tmp_path / "authority.pem").write_bytes(authority.root.read_bytes())

    def run(line):
        return subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True).stdout

    lines = (tmp_path / "README.txt").read_text().splitlines()
    commands = [line for line in lines if line.startswith(("    openssl", "    diff"))]
    signature, _, difference, text, verdict = map(run, commands)
    assert (signature.strip(), verdict.strip()) == ("Signature Verified Successfully", "Verification: OK")
    assert [line.split('"')[1] for line in difference.splitlines()[1:]] == ["timestamp.json", "timestamp.tsr"]
    assert f"{found.timestamp.at:%H:%M:%S %Y} GMT" in text
    assert "FAILED" in run(commands[-1].partition("-attime")[0])


def trickle(handler, _):
    Authority.send(handler, b"")
    for _ in range(100):
        handler.wfile.write(b"0")
        time.sleep(0.05)


def test_an_authority_that_fails_never_stops_a_seal(site, authority, tmp_path, monkeypatch):
    monkeypatch.setattr(_authority, "WAIT_SECONDS", 2)
    send, url = authority.send, authority.url.replace("//", f"//me:{PASSWORD}@")
    refusing = Authority(tmp_path / "refusing", digests="sha512")
    expired = Authority(tmp_path / "expired", lasts=timedelta(hours=-1))
    answers = {
        "did not answer in 2 s": trickle,
        "HTTP status 503": lambda handler, _: send(handler, b"", 503),
        "HTTP status 302": lambda handler, _: send(handler, b"", 302, Location=authority.url),
        "cannot be read": lambda handler, _: send(handler, b"<html>Sign in</html>"),
        "refused the request": lambda handler, query: send(handler, refusing.reply(query)),
        "not valid for timestamps": lambda handler, query: send(handler, expired.reply(query)),
        "of another record": lambda handler, _: send(handler, authority.reply(_rfc3161.request(b"Other")[0])),
    }
    cases = [(url, answer, why) for why, answer in answers.items()]
    cases += [(f"http://127.0.0.1:{free_port()}", None, "ConnectionRefused"), ("127.0.0.1", None, "TIMESTAMP_URL")]
    for address, authority.answer, why in cases:
        content, said = seal(site, address)
        found = verify(content)
        assert (found.intact, found.problems, found.timestamp) == (True, [], None)
        assert ("The seal has no timestamp." in said, why in said, "s3cr" in said) == (True, True, False), said
    assert authority.asked[0]["Authorization"] == f"Basic {b64encode(b'me:s3cr@t').decode()}"


def test_an_old_answer_is_not_taken(authority):
    old = authority.reply(_rfc3161.request(b"Same")[0])
    authority.answer = lambda handler, _: authority.send(handler, old)
    with pytest.raises(_authority.NoTimestampError, match="another request"):
        _authority.ask_for_timestamp(authority.url, b"Same")


def test_with_no_setting_nothing_is_said_of_timestamps(site):
    content, said = seal(site, Settings.model_fields["timestamp_url"].default)
    files = unpacked(content)
    assert "timestamp" not in f"{said} {list(files)} {files['README.txt']}"


@pytest.mark.parametrize("content", [b"", b"words", b"-----BEGIN CERTIFICATE-----\nAAAA\n", None])
def test_a_file_that_is_no_certificate_is_named(stamped, tmp_path, content):
    (tmp_path / "wrong.pem").write_bytes(stamped.key.public_pem if content is None else content)
    with pytest.raises(InputError, match=r"wrong\.pem"):
        pourwatch.verify(stamped.path, authority=tmp_path / "wrong.pem")


def test_a_certificate_is_read_however_it_was_saved(stamped):
    text = stamped.root.read_text()
    der = ssl.PEM_cert_to_DER_cert(text)
    pasted = "Here it is:\r\n\r\n" + "".join(f"  {line} \r\n" for line in text.splitlines())
    for content in (der, text.encode("utf-8-sig"), text.encode("utf-16"), pasted.encode()):
        assert authority_certificates(content) == [der]
    assert authority_certificates(text.encode() * 2) == [der, der]


def test_the_doctor_asks_for_a_trial_timestamp(authority, tmp_path):
    def statuses(url):
        findings = examine(Settings(data_dir=tmp_path / "site", timestamp_url=url))
        assert "s3cr" not in str(findings)
        return [(name, finding.status) for name, finding in findings if name in ("timestamps", "clock")]

    assert statuses(None) == [("timestamps", "skipped"), ("clock", "skipped")]
    assert statuses(authority.url) == [("timestamps", "ok"), ("clock", "ok")]
    for wrong in (f"http://me:{PASSWORD}@127.0.0.1:{free_port()}", "http://me:s3cr/t@127.0.0.1", "ftp://127.0.0.1"):
        assert statuses(wrong)[0] == ("timestamps", "failed")
