"""An IMAP relay on loopback that answers some commands itself, as faulty servers do."""

import re
import socket
import socketserver
import time
from contextlib import suppress

from tests.support.proxy import RelayServer

KEEP_ALIVE = object()


class Rewriter(RelayServer):
    """`answers` maps a pattern of "FOLDER COMMAND" to its answer, in which TAG is filled in.

    `renames` maps bytes that the server says to those that the client hears, and back.
    """

    def __init__(self, upstream):
        super().__init__(upstream, _Relay)
        self.answers, self.renames, self.heard = {}, {}, []


class _Relay(socketserver.StreamRequestHandler):
    disable_nagle_algorithm = True

    def handle(self):
        with socket.create_connection(("127.0.0.1", self.server.upstream)) as upstream, suppress(OSError):
            server, folder = upstream.makefile("rb"), b""
            self._answer(b"GREETING", b"*") or self.wfile.write(server.readline())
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
                while answer is KEEP_ALIVE:
                    self.wfile.write(b"* OK still here\r\n")
                    time.sleep(0.05)
                self.wfile.write(answer.replace(b"TAG", tag) + b"\r\n")
                return True
        return False
