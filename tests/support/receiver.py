"""A loopback HTTP server of the test's own, which notes what it is sent."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from typing import NamedTuple


class Delivery(NamedTuple):
    path: str
    headers: dict
    body: bytes


class Receiver(ThreadingHTTPServer):
    """`answer` takes a delivery, and returns a status, or a status with headers and a body."""

    daemon_threads = True
    request_queue_size = 128

    def __init__(self, answer=lambda delivery: 204):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.answer, self.deliveries = answer, []
        self.url = f"http://127.0.0.1:{self.server_port}"
        threading.Thread(target=self.serve_forever, args=(0.05,), daemon=True).start()

    def __exit__(self, *details):
        self.shutdown()
        self.server_close()

    def handle_error(self, request, client_address):
        """Senders hang up on purpose."""


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        headers = {name.lower(): value for name, value in self.headers.items()}
        delivery = Delivery(self.path, headers, self.rfile.read(int(headers.get("content-length", 0))))
        self.server.deliveries.append(delivery)
        answer = self.server.answer(delivery)
        status, headers, body = (answer, {}, b"") if isinstance(answer, int) else answer
        self.send_response(status)
        for name, value in ({"Content-Length": len(body)} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def do_GET(self):
        self.do_POST()

    def log_message(self, *details):
        pass
