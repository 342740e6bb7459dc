"""Lets a calendar file take the place of an earlier one in its readers' calendars."""

import re
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path

from icalendar import Event

from chipbench.errors import InputError
from chipbench.io.files import read_bytes

_EVENT = re.compile(rb"(?ms)^BEGIN:VEVENT\r\n.*?^END:VEVENT\r\n")
_UID = re.compile(rb"(?m)^UID:([^@\r]*)@([^\r]*)")
_SERIES = re.compile(rb"(?m)^X-WR-RELCALID:([^\r]*)")
_END = b"END:VCALENDAR\r\n"


def superseding(path: Path, content: bytes) -> bytes:
    """``content``, and as cancelled each event that the file had and it has not, since importing deletes nothing.

    Only events whose UID ends in the calendar's X-WR-RELCALID count. No other is parsed, as thousands take seconds.
    """
    series, kept, cancelled = _SERIES.findall(content), set(_UID.findall(content)), []
    with suppress(InputError, ValueError):
        for text in _EVENT.findall(read_bytes(path)) if path.is_file() else ():
            if (uid := _UID.search(text)) and uid[2] in series and uid.groups() not in kept:
                event = Event.from_ical(text)
                if event.get("status") != "CANCELLED":
                    event.update(status="CANCELLED", summary=f"Cancelled: {event.get('summary', '')}")
                    event.update(sequence=int(event.get("sequence", 0)) + 1)
                    event.pop("dtstamp", None)
                    event.add("dtstamp", datetime.now(UTC).replace(microsecond=0))
                cancelled.append(event.to_ical())
    return content.removesuffix(_END) + b"".join(cancelled) + _END if cancelled else content
