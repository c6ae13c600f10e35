"""Signed and encrypted S/MIME emails, as OpenSSL writes them."""

import shutil
import subprocess

import pytest
import trustme

from robot.files.kinds import File
from robot.mail.incoming import parse_email
from tests.support.emails import LOG, attached, multipart

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL's program is not installed")
HEADERS = b"From: r0caa@example.org\nSubject: R0CAA SOAB\n"
LONG_LOG = LOG.replace(b"END-OF-LOG", b"SOAPBOX: 73\n" * 1000 + b"END-OF-LOG")
CONTENT = multipart(attached(b"Content-Type: text/plain; name=R0CAA.LOG", LONG_LOG))


@pytest.fixture
def cms(tmp_path):
    """Return a function that signs or encrypts data with `openssl cms` and a new certificate."""
    key = tmp_path / "key.pem"
    trustme.CA().issue_cert("r0caa@example.org").private_key_and_cert_chain_pem.write_to_path(key)

    def run(data, *options):
        key_options = ["-signer" if "-sign" in options else "-recip", key]
        command = ["openssl", "cms", "-binary", *options, *key_options]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    return run


@pytest.mark.parametrize("options", [["-nodetach"], ["-nodetach", "-stream"], ["-nodetach", "-nocerts"], []], ids=str)
def test_a_signed_email_is_unpacked(cms, options):
    parsed = parse_email(HEADERS + cms(CONTENT, "-sign", *options))
    assert (parsed.files, parsed.text) == ([File("R0CAA.LOG", LONG_LOG)], "73!")


def test_a_signed_log_file_is_unpacked(cms):
    signed = cms(LOG, "-sign", "-nodetach", "-outform", "DER")
    raw = multipart(attached(b"Content-Type: application/octet-stream; name=R0CAA.LOG.sig", signed))
    assert parse_email(raw).files == [File("R0CAA.LOG", LOG)]


def test_a_signed_log_is_accepted_and_an_encrypted_one_is_refused_with_advice(world, cms):
    world.deliver(HEADERS + cms(CONTENT, "-encrypt", "-aes128"))
    world.deliver(HEADERS + cms(CONTENT, "-sign", "-nodetach"))
    refusal, receipt = world.tick().of("receipt")
    assert refusal.status == "refused"
    assert "отключив шифрование" in refusal.text
    assert receipt.status == "accepted"
