"""A loopback proxy in front of a test's Neo4j, which cuts Bolt connections on request."""

import re
import socket
import threading
from contextlib import suppress
from urllib.parse import urlsplit

# One chunk of two bytes, an empty structure with COMMIT's tag, and the end of the message.
COMMIT = b"\x00\x02\xb0\x12\x00\x00"
_WRITES = re.compile(rb"\b(CREATE|MERGE|DELETE|SET) (?!n.locked)")


class Proxy:
    """Use it in a ``with`` block, and connect to ``uri``.

    ``on_commit`` gets all that the client sent in a transaction, and may return "before", to cut the connection in
    place of the COMMIT, or "after", to let Neo4j commit and cut the connection in place of its reply.
    While ``down``, new connections are closed at once. While ``frozen``, nothing is passed on.
    """

    def __init__(self, upstream):
        self.upstream, self.down, self.frozen = upstream, False, False
        self.on_commit = lambda sent: None
        self._listener, self._sockets = socket.create_server(("127.0.0.1", 0)), set()
        self.uri = f"bolt://127.0.0.1:{self._listener.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self._close(self._listener)
        self.cut_all()

    def cut_all(self):
        self._close(*list(self._sockets))

    def cut_once(self, when, *, holding=b"", writing=False, skip=0, stay_down=False):
        """Cut at the commit of one transaction whose messages hold some bytes, after ``skip`` such transactions.

        With ``writing``, only those count that change something. Returns an event that is set once that has happened.
        """
        done, matches = threading.Event(), []

        def on_commit(sent):
            if done.is_set() or holding not in sent or (writing and not _WRITES.search(sent)):
                return None
            matches.append(sent)
            if len(matches) <= skip:
                return None
            done.set()
            self.down = stay_down
            return when

        self.on_commit = on_commit
        return done

    def _accept(self):
        with suppress(OSError):
            while True:
                threading.Thread(target=self._serve, args=[self._listener.accept()[0]], daemon=True).start()

    def _serve(self, client):
        address = urlsplit(self.upstream)
        try:
            if self.down:
                raise ConnectionRefusedError
            server = socket.create_connection((address.hostname, address.port))
        except OSError:
            return self._close(client)
        for each in (client, server):
            each.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            self._sockets.add(each)
        drop_reply = threading.Event()
        threading.Thread(target=self._replies, args=[client, server, drop_reply], daemon=True).start()
        sent = bytearray()
        with suppress(OSError):
            while data := client.recv(1 << 16):
                sent += data
                if sent.endswith(COMMIT):
                    cut, sent = self.on_commit(bytes(sent)), bytearray()
                    if cut == "before":
                        break
                    if cut == "after":
                        drop_reply.set()
                if not self.frozen:
                    server.sendall(data)
        return self._end(client, server)

    def _replies(self, client, server, drop_reply):
        with suppress(OSError):
            while (data := server.recv(1 << 16)) and not drop_reply.is_set():
                if not self.frozen:
                    client.sendall(data)
        self._end(client, server)

    def _end(self, client, server):
        self._close(client, server)
        if self.down:
            self.cut_all()

    def _close(self, *sockets):
        for each in sockets:
            self._sockets.discard(each)
            with suppress(OSError):
                each.shutdown(socket.SHUT_RDWR)
            each.close()
