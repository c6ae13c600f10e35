"""An IMAP proxy on loopback that answers some commands itself, to imitate faulty servers."""

import re
import socket
import socketserver
import threading
import time
from contextlib import suppress

from tests.support.proxy import RelayServer

KEEP_ALIVE = object()


class FakeClock:
    """A replacement for the IMAP connection's `time` and `threading`, in which only a stalled command takes time.

    With it, a test of deadlines does not wait, and a slow machine cannot make a healthy command miss its deadline.
    """

    Event = threading.Event

    def __init__(self):
        self._now, self._timer = 0, None

    def monotonic(self):
        return self._now

    def Timer(self, seconds, action):  # noqa: N802
        self._timer = threading.Timer(seconds, action)
        return self._timer

    def skip_to_deadline(self):
        """Advance to the deadline of the running command and fire its timer. Return False if there is none."""
        timer = self._timer
        if not timer or timer.finished.is_set():
            return False
        self._now += timer.interval
        timer.function()
        return True


class Rewriter(RelayServer):
    """An IMAP proxy that replaces chosen answers and names.

    `answers` maps a pattern of "FOLDER COMMAND" to its answer, in which TAG stands for the command's tag. `renames`
    maps bytes that the server sends to bytes that the client receives. They are mapped back in commands.
    """

    def __init__(self, upstream):
        super().__init__(upstream, _Relay)
        self.answers, self.renames, self.heard = {}, {}, []
        self.clock = FakeClock()


class _Relay(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        with socket.create_connection(("127.0.0.1", self.server.upstream)) as upstream, suppress(OSError):
            server, folder = upstream.makefile("rb"), b""
            if not self._answer(b"GREETING", b"*"):
                self.wfile.write(server.readline())
            for line in self.rfile:
                tag, _, command = line.strip().partition(b" ")
                if command.startswith(b"EXAMINE"):
                    folder = command.partition(b" ")[2].strip(b'"')
                self.server.heard.append(heard := folder + b" " + command)
                if self._answer(heard, tag):
                    continue
                for real, shown in self.server.renames.items():
                    line = line.replace(shown, real.strip(b'"'))
                upstream.sendall(line)
                for said in server:
                    for real, shown in self.server.renames.items():
                        said = said.replace(real, shown)
                    self.wfile.write(said)
                    if said.startswith(tag + b" "):
                        break

    def _answer(self, heard, tag):
        for pattern, answer in list(self.server.answers.items()):
            if re.search(pattern, heard):
                if answer is KEEP_ALIVE:
                    self._keep_alive_until_disconnected()
                self.wfile.write(answer.replace(b"TAG", tag) + b"\r\n")
                return True
        return False

    def _keep_alive_until_disconnected(self):
        has_skipped = False
        while True:
            self.wfile.write(b"* OK still here\r\n")
            time.sleep(0.02)
            has_skipped = has_skipped or self.server.clock.skip_to_deadline()
