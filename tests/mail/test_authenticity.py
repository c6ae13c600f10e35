"""A failed DMARC check under the policy `none` does not mark an email as forged."""

from email import message_from_string

import pytest

from robot.mail.authenticity import check_authenticity


@pytest.mark.parametrize(
    ("results", "expected"),
    [
        ("spf=pass; dkim=pass; dmarc=fail (p=NONE sp=QUARANTINE dis=NONE) header.from=example.net", "unverified"),
        ("dmarc=fail (p=none dis=none)", "unverified"),
        ('dmarc=fail reason="SPF not aligned; no DKIM" header.from=example.net (policy=none)', "unverified"),
        ("spf=fail; dmarc=fail policy.dmarc=none", "unverified"),
        ("dmarc=fail (p=REJECT sp=NONE dis=NONE)", "forged"),
        ("dmarc=fail", "forged"),
        ("spf=pass; dkim=none; dmarc=fail", "forged"),
        ("spf=pass; dkim=pass; dmarc=fail", "unverified"),
        ("spf=pass; dkim=pass; dmarc=fail (p=reject)", "forged"),
        ("dmarc=fail action=none header.from=example.net", "unverified"),
        ("spf=pass; dkim=pass; dmarc=fail action=oreject", "forged"),
        ("spf=pass (p=none); dmarc=fail (p=quarantine)", "forged"),
        ('dmarc=fail reason="p=none"', "forged"),
        ("spf=fail\nReceived: from a.example.net\nAuthentication-Results: example.org; dmarc=fail (p=none)", "forged"),
        ("dmarc=pass (p=none)", "unchallenged"),
    ],
)
def test_only_our_providers_dmarc_clause_gives_the_policy(results, expected):
    headers = message_from_string(f"Authentication-Results: mx.example.org; {results}\n\n")
    assert check_authenticity(headers, ["example.org"]) == expected
