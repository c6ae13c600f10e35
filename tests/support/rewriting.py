"""An IMAP proxy on loopback that answers some commands itself, to imitate faulty servers."""

import re
import socket
import socketserver
import time
from contextlib import suppress

from tests.support.proxy import RelayServer

KEEP_ALIVE = object()


class Rewriter(RelayServer):
    """An IMAP proxy that replaces chosen answers and names.

    `answers` maps a pattern of "FOLDER COMMAND" to its answer, in which TAG stands for the command's tag. `renames`
    maps bytes that the server sends to bytes that the client receives. They are mapped back in commands.
    """

    def __init__(self, upstream):
        super().__init__(upstream, _Relay)
        self.answers, self.renames, self.heard = {}, {}, []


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
                while answer is KEEP_ALIVE:
                    self.wfile.write(b"* OK still here\r\n")
                    time.sleep(0.05)
                self.wfile.write(answer.replace(b"TAG", tag) + b"\r\n")
                return True
        return False
