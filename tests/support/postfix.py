"""A private Postfix on loopback. It has no SMTP client, so every email it accepts ends in its own Maildir."""

import os
import pwd
import shutil
import subprocess
import tempfile
from email import message_from_bytes
from pathlib import Path

from tests.support.dovecot import ADDRESS, free_port
from tests.support.world import wait_for

PROGRAM = shutil.which("postfix", path=f"{os.environ.get('PATH', '')}:/usr/sbin")
_SERVICES = """\
cleanup unix n - n - 0 cleanup
qmgr unix n - n 300 1 qmgr
rewrite unix - - n - - trivial-rewrite
bounce unix - - n - 0 bounce
defer unix - - n - 0 bounce
trace unix - - n - 0 bounce
proxymap unix - - n - - proxymap
virtual unix - n n - - virtual
anvil unix - - n - 1 anvil
postlog unix-dgram n - n - 1 postlogd
"""


class Postfix:
    """A context manager for Postfix. The given Dovecot checks logins, and only a logged-in client may relay."""

    def __init__(self, dovecot):
        self._dovecot = dovecot
        self._running = False
        self._seen = {}

    def __enter__(self):
        self.folder = Path(tempfile.mkdtemp(prefix="postfix", dir="/tmp"))
        self.folder.chmod(0o755)
        self.port = free_port()
        for name in ("etc", "queue", "mail"):
            (self.folder / name).mkdir()
        shutil.chown(self.folder / "mail", "nobody")
        (self.folder / "etc/master.cf").write_text(f"127.0.0.1:{self.port} inet n - n - - smtpd\n{_SERVICES}")
        return self

    def __exit__(self, *details):
        self._stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def serve(self, **changes):
        """Start or restart Postfix with these changes to its default settings."""
        self._stop()
        nobody = pwd.getpwnam("nobody")
        settings = {
            "compatibility_level": "3.6",
            "queue_directory": self.folder / "queue",
            "data_directory": self.folder / "data",
            "maillog_file_prefixes": self.folder,
            "maillog_file": self.folder / "log",
            "myhostname": "mail.test",
            "inet_interfaces": "127.0.0.1",
            "inet_protocols": "ipv4",
            "smtpd_peername_lookup": "no",
            "smtpd_error_sleep_time": "0",
            "in_flow_delay": "0",
            **dict.fromkeys(("mydestination", "mynetworks", "alias_maps", "alias_database", "notify_classes"), ""),
            **dict.fromkeys(("default_transport", "relay_transport", "local_transport"), "virtual"),
            "virtual_mailbox_base": self.folder / "mail",
            "virtual_mailbox_domains": "",
            "virtual_mailbox_maps": "static:all/",
            "virtual_uid_maps": f"static:{nobody.pw_uid}",
            "virtual_gid_maps": f"static:{nobody.pw_gid}",
            "smtpd_sasl_auth_enable": "yes",
            "smtpd_sasl_type": "dovecot",
            "smtpd_sasl_path": self._dovecot.auth_socket,
            "smtpd_sender_login_maps": f"static:{ADDRESS}",
            "smtpd_sender_restrictions": "reject_authenticated_sender_login_mismatch",
            "smtpd_relay_restrictions": "permit_sasl_authenticated, reject_unauth_destination",
        } | changes
        (config := self.folder / "etc/main.cf").write_text("".join(f"{k} = {v}\n" for k, v in settings.items()))
        for path in config.parent.iterdir():
            os.utime(path, (0, 0))  # or Postfix waits for a file that may still be being written
        self._control("start")
        self._running = True

    @property
    def emails(self):
        """Wait for the queue to empty, and return the recipient and bytes of every accepted email."""
        queues = [self.folder / "queue" / name for name in ("incoming", "active", "incoming")]
        wait_for(lambda: not any(any(queue.iterdir()) for queue in queues))
        for path in sorted(self.folder.glob("mail/all/new/*")):
            raw = path.read_bytes()
            self._seen.setdefault(path, (message_from_bytes(raw)["X-Original-To"], raw))
        return list(self._seen.values())

    def _stop(self):
        if self._running:
            self._control("stop")
            self._running = False

    def _control(self, command):
        done = subprocess.run([PROGRAM, "-c", self.folder / "etc", command], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr + (self.folder / "log").read_text()
