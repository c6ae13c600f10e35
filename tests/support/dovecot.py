"""A private Dovecot on loopback, with TLS and special-use folders."""

import getpass
import grp
import os
import pwd
import re
import shutil
import socket
import ssl
import subprocess
import tempfile
import time
from datetime import datetime
from pathlib import Path
from typing import Self

import trustme
from imapclient import IMAPClient

from robot.demo.servers import deliver

ADDRESS, PASSWORD = "contest@example.org", "s3cret-pass"
PROGRAM = shutil.which("dovecot", path=f"{os.environ.get('PATH', '')}:/usr/sbin")


def free_port() -> int:
    """Return a loopback port on which nothing listens."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Dovecot:
    """A context manager that runs Dovecot with one mailbox in a temporary folder."""

    def __enter__(self) -> Self:
        # Socket paths must be short, and the unprivileged mail user must be able to reach them.
        self.folder = Path(tempfile.mkdtemp(prefix="dove", dir="/tmp"))
        self.folder.chmod(0o755)
        self.ca_file = self.folder / "ca.pem"
        self.auth_socket = self.folder / "run/auth-client"
        self.maildir = self.folder / "home/mail"
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.ca_file)
        self._certificate = authority.issue_cert("127.0.0.1")
        self._certificate.private_key_and_cert_chain_pem.write_to_path(self.folder / "server.pem")
        self.imap_port = free_port()
        self._configure()
        self.start()
        return self

    def __exit__(self, *details: object) -> None:
        self.stop()
        shutil.rmtree(self.folder, ignore_errors=True)

    def start(self) -> None:
        self._process = subprocess.Popen(
            [str(PROGRAM), "-F", "-c", self.folder / "dovecot.conf"], start_new_session=True
        )
        for _ in range(200):
            try:
                self.client().logout()
                return
            except OSError:
                time.sleep(0.05)
        self.stop()
        raise RuntimeError((self.folder / "log").read_text())

    def stop(self) -> None:
        self._process.terminate()
        self._process.wait()

    def server_context(self) -> ssl.SSLContext:
        """Return a TLS context that lets another test server use Dovecot's certificate."""
        context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        self._certificate.configure_cert(context)
        return context

    def client(self) -> IMAPClient:
        """Return an IMAP client that is logged in to the mailbox."""
        context = ssl.create_default_context(cafile=self.ca_file)
        client = IMAPClient("127.0.0.1", self.imap_port, ssl_context=context, timeout=60)
        client.socket().setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        client.login(ADDRESS, PASSWORD)
        return client

    def deliver(self, raw: bytes, received: datetime, folder: str = "INBOX") -> None:
        deliver(self.client(), raw, received, folder)

    def sessions(self) -> list[int]:
        """Return how many emails each finished session downloaded, according to Dovecot's log."""
        return [int(count) for count in re.findall(r"body_count=(\d+)", (self.folder / "log").read_text())]

    def _configure(self) -> None:
        is_root = os.geteuid() == 0
        user = pwd.getpwnam("nobody" if is_root else getpass.getuser())
        home = self.folder / "home"
        home.mkdir()
        os.chown(home, user.pw_uid, user.pw_gid)
        unprivileged = [
            f"default_internal_user = {user.pw_name}",
            f"default_internal_group = {grp.getgrgid(user.pw_gid).gr_name}",
            f"default_login_user = {user.pw_name}",
        ]
        settings = [
            *([] if is_root else unprivileged),
            f"base_dir = {self.folder}/run",
            f"state_dir = {self.folder}/state",
            f"log_path = {self.folder}/log",
            "protocols = imap",
            "listen = 127.0.0.1",
            f"ssl_cert = <{self.folder}/server.pem",
            f"ssl_key = <{self.folder}/server.pem",
            "auth_failure_delay = 0",
            f"mail_location = maildir:{home}/mail",
            "mail_fsync = never",
            f"passdb {{\ndriver = static\nargs = password={PASSWORD}\n}}",
            f"userdb {{\ndriver = static\nargs = uid={user.pw_uid} gid={user.pw_gid} home={home}\n}}",
            "namespace inbox {\ninbox = yes\nseparator = /",
            'mailbox "Нежелательное" {\nspecial_use = \\Junk\nauto = create\n}',
            'mailbox "INBOX/Ушло" {\nspecial_use = \\Sent\nauto = create\n}\n}',
            "service anvil {\nchroot =\nunix_listener anvil-auth-penalty {\nmode = 0\n}\n}",
            "service auth {\nunix_listener auth-client {\nmode = 0666\n}\n}",
            "service imap-login {\nchroot =\ninet_listener imap {\nport = 0\n}",
            f"inet_listener imaps {{\nport = {self.imap_port}\n}}\n}}",
        ]
        (self.folder / "dovecot.conf").write_text("\n".join(settings) + "\n", "utf-8")
