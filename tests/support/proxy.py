"""A proxy on loopback between the robot and its IMAP server, which can cut or hang the connection."""

import select
import socket
import socketserver
import threading
from contextlib import suppress


class RelayServer(socketserver.ThreadingTCPServer):
    """A TCP server in a background thread, whose handler relays connections to the port `upstream`."""

    daemon_threads = True

    def __init__(self, upstream, handler):
        super().__init__(("127.0.0.1", 0), handler)
        self.upstream, self.port = upstream, self.server_address[1]

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *details):
        self.shutdown()
        self.server_close()


class Proxy(RelayServer):
    """A proxy that cuts each connection after `allowance` bytes from the server, or with `hang` goes silent."""

    def __init__(self, upstream):
        super().__init__(upstream, _Relay)
        self.allowance, self.hang = float("inf"), False
        self.on_command = lambda data: None
        self.heard, self.relayed = b"", 0


class _Relay(socketserver.BaseRequestHandler):
    def handle(self):
        proxy, left = self.server, self.server.allowance
        with socket.create_connection(("127.0.0.1", proxy.upstream)) as upstream, suppress(OSError):
            while left > 0 or proxy.hang:
                source = select.select([self.request, upstream], [], [])[0][0]
                if not (data := source.recv(65536)):
                    return
                if source is upstream:
                    self.request.sendall(data := data[: min(left, len(data))])
                    left -= len(data)
                    proxy.relayed += len(data)
                else:
                    proxy.heard += data
                    proxy.on_command(data)
                    upstream.sendall(data)
