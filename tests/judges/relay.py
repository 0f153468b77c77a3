"""A TCP relay on loopback that writes down what its clients send."""

import contextlib
import select
import socket
import socketserver
import threading
import time


class Relay(socketserver.ThreadingTCPServer):
    daemon_threads = True

    def __init__(self, panel_port):
        super().__init__(("127.0.0.1", 0), _Connection)
        self.panel_port = panel_port
        self.port = self.server_address[1]
        self.requests = []
        self.last_traffic = time.monotonic()
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def close(self):
        self.shutdown()
        self.server_close()

    def wait_for_quiet(self, seconds):
        while time.monotonic() < self.last_traffic + seconds:
            time.sleep(0.05)

    def record(self, action):
        """Returns what `action` returns, and the requests that passed meanwhile, in hex."""
        first = len(self.requests)
        result = action()
        return result, [request.hex(" ").upper() for request in self.requests[first:]]


class _Connection(socketserver.BaseRequestHandler):
    """Knows no framing: a request is all that the client sends between two replies."""

    def handle(self):
        relay, client = self.server, self.request
        request = None
        with (
            contextlib.suppress(ConnectionError),
            socket.create_connection(("127.0.0.1", relay.panel_port)) as panel,
        ):
            while True:
                source = select.select([client, panel], [], [])[0][0]
                data = source.recv(4096)
                if not data:
                    return
                relay.last_traffic = time.monotonic()
                if source is panel:
                    request = None
                    client.sendall(data)
                    continue
                if request is None:
                    request = bytearray()
                    relay.requests.append(request)
                request += data
                panel.sendall(data)
