"""S/MIME as OpenSSL writes it."""

import shutil
import subprocess

import pytest
import trustme

from robot.files.kinds import File
from robot.mail.incoming import parse_letter
from tests.support.letters import LOG, attached, multipart

pytestmark = pytest.mark.skipif(not shutil.which("openssl"), reason="OpenSSL's program is not installed")
HEADERS = b"From: r0caa@example.org\nSubject: R0CAA SOAB\n"
LONG = LOG.replace(b"END-OF-LOG", b"SOAPBOX: 73\n" * 1000 + b"END-OF-LOG")
CONTENT = multipart(attached(b"Content-Type: text/plain; name=R0CAA.LOG", LONG))


@pytest.fixture
def cms(tmp_path):
    key = tmp_path / "key.pem"
    trustme.CA().issue_cert("r0caa@example.org").private_key_and_cert_chain_pem.write_to_path(key)

    def run(data, *options):
        person = ["-signer" if "-sign" in options else "-recip", key]
        command = ["openssl", "cms", "-binary", *options, *person]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    return run


@pytest.mark.parametrize("options", [["-nodetach"], ["-nodetach", "-stream"], ["-nodetach", "-nocerts"], []], ids=str)
def test_a_signed_letter_is_opened(cms, options):
    parsed = parse_letter(HEADERS + cms(CONTENT, "-sign", *options))
    assert (parsed.files, parsed.text) == ([File("R0CAA.LOG", LONG)], "73!")


def test_so_is_a_log_that_was_signed_by_itself(cms):
    signed = cms(LOG, "-sign", "-nodetach", "-outform", "DER")
    raw = multipart(attached(b"Content-Type: application/octet-stream; name=R0CAA.LOG.sig", signed))
    assert parse_letter(raw).files == [File("R0CAA.LOG", LOG)]


def test_a_signed_log_is_accepted_and_an_encrypted_one_is_told_what_to_do(world, cms):
    world.deliver(HEADERS + cms(CONTENT, "-encrypt", "-aes128"))
    world.deliver(HEADERS + cms(CONTENT, "-sign", "-nodetach"))
    refusal, receipt = world.tick().of("receipt")
    assert (refusal.status, "отключив шифрование" in refusal.text, receipt.status) == ("refused", True, "accepted")
