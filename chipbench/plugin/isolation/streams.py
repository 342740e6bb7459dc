"""Buffers of bounded size for what a worker writes."""

MAX_MESSAGE_BYTES = 64 * 2**20
LOG_END_BYTES = 32 * 2**10


class Log:
    """Keeps the head and the tail of a stream."""

    def __init__(self) -> None:
        self._kept = bytearray()
        self._dropped = 0

    def add(self, chunk: bytes) -> None:
        self._kept += chunk
        if (excess := len(self._kept) - 2 * LOG_END_BYTES) > 0:
            del self._kept[LOG_END_BYTES : LOG_END_BYTES + excess]
            self._dropped += excess

    def text(self) -> str:
        gap = f"\n[{self._dropped:,} bytes left out]\n".encode() if self._dropped else b""
        return (self._kept[:LOG_END_BYTES] + gap + self._kept[LOG_END_BYTES:]).decode(errors="replace")


class Lines:
    """Cuts a stream into lines. One that is longer than ``MAX_MESSAGE_BYTES`` is cut short."""

    def __init__(self) -> None:
        self._partial = bytearray()

    def feed(self, chunk: bytes) -> list[bytes]:
        first, *others = chunk.split(b"\n")
        self._partial += first[: MAX_MESSAGE_BYTES - len(self._partial)]
        if not others:
            return []
        lines = [bytes(self._partial), *others[:-1]]
        self._partial = bytearray(others[-1])
        return lines
