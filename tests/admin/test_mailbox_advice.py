"""What `doctor` says about the mailbox itself."""

import pytest

from tests.support.dovecot import ADDRESS


@pytest.mark.parametrize(("address", "is_mailru"), [(ADDRESS, False), ("contest@bk.ru", True)])
def test_doctor_says_to_keep_the_mailbox_for_the_robot_and_warns_of_mail_rus_fee(world, address, is_mailru):
    """Both servers in the config are on loopback, whatever the address is."""
    world.config.write_text(world.config.read_text("utf-8").replace(ADDRESS, address), "utf-8")
    output = " ".join(world.command("doctor").out.split())
    assert "Use this mailbox for nothing else" in output
    assert ("reported to charge for IMAP" in output) == is_mailru
