"""A real RFC 3161 authority on loopback: `openssl ts -reply` behind a small HTTP server."""

import subprocess
import threading
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives.asymmetric import ec, rsa
from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat

from tests.servers import program

CONFIG = """\
[tsa]
default_tsa = ours
[ours]
serial = serial
signer_cert = signer.pem
signer_key = signer.key
signer_digest = sha256
default_policy = 1.2.3.4.1
ess_cert_id_alg = sha256
digests = {digests}
{certs}
"""


def certificate(name, key, issuer, issuer_key, until, extension):
    subject = x509.Name.from_rfc4514_string(f"CN={name}")
    builder = x509.CertificateBuilder(
        issuer.subject if issuer else subject,
        subject,
        key.public_key(),
        x509.random_serial_number(),
        datetime.now(UTC) - timedelta(days=1),
        until,
    )
    return builder.add_extension(extension, critical=True).sign(issuer_key, hashes.SHA256())


class Authority:
    """A root certifies an intermediate, which certifies the signer. `sends` names those that go with the signer's."""

    def __init__(self, folder, *, sends=("intermediate",), digests="sha256", lasts=timedelta(days=1), is_rsa=False):
        folder.mkdir()
        self.folder, self.root, self.asked = folder, folder / "root.pem", []
        self.answer = lambda handler, query: self.send(handler, self.reply(query))
        root_key, middle_key, key = (ec.generate_private_key(ec.SECP256R1()) for _ in range(3))
        key = rsa.generate_private_key(65537, 2048) if is_rsa else key
        self.expires = datetime.now(UTC) + lasts
        certifies = x509.BasicConstraints(ca=True, path_length=None)
        stamps = x509.ExtendedKeyUsage([x509.ExtendedKeyUsageOID.TIME_STAMPING])
        root = certificate("Test root", root_key, None, root_key, self.expires, certifies)
        middle = certificate("Test intermediate", middle_key, root, root_key, self.expires, certifies)
        signer = certificate("Test authority", key, middle, middle_key, self.expires, stamps)
        pems = {"root": root, "intermediate": middle, "signer": signer}
        for name, made in pems.items():
            (folder / f"{name}.pem").write_bytes(made.public_bytes(Encoding.PEM))
        (folder / "chain.pem").write_bytes(b"".join(pems[name].public_bytes(Encoding.PEM) for name in sends))
        (folder / "signer.key").write_bytes(key.private_bytes(Encoding.PEM, PrivateFormat.PKCS8, NoEncryption()))
        (folder / "tsa.cnf").write_text(CONFIG.format(digests=digests, certs="certs = chain.pem" if sends else ""))

    def reply(self, query):
        (self.folder / "query.tsq").write_bytes(query)
        command = [program("openssl", "openssl"), "ts", "-reply", "-config", "tsa.cnf", "-queryfile", "query.tsq"]
        return subprocess.run(command, cwd=self.folder, capture_output=True, check=True).stdout

    @staticmethod
    def send(handler, body, status=200, **headers):
        handler.send_response(status)
        for name, value in {"Content-Type": "application/timestamp-reply", **headers}.items():
            handler.send_header(name, value)
        handler.end_headers()
        handler.wfile.write(body)

    def __enter__(self):
        authority = self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                authority.asked.append(self.headers)
                with suppress(ConnectionError):
                    authority.answer(self, self.rfile.read(int(self.headers["Content-Length"])))

            def log_message(self, *_):
                pass

        self._server = ThreadingHTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"http://127.0.0.1:{self._server.server_port}/tsr"
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()
