"""Lets a calendar file take the place of an earlier one in its readers' calendars."""

import re
from contextlib import suppress
from pathlib import Path

from icalendar import Event

from chipbench.errors import InputError
from chipbench.io.files import read_bytes

_EVENT = re.compile(rb"(?ms)^BEGIN:VEVENT\r\n.*?^END:VEVENT\r\n")
_UID = re.compile(rb"(?m)^UID:([^@\r]*)@([^\r]*)")
_END = b"END:VCALENDAR\r\n"


def superseding(path: Path, content: bytes) -> bytes:
    """``content``, and as cancelled each event that the file had and it has not, since importing deletes nothing.

    Only events whose UID ends like a new one count. Parsing thousands takes seconds, so the others are left unparsed.
    """
    first, kept = _EVENT.search(content), set(_UID.findall(content))
    if first is None or not path.is_file():
        return content
    model, series, cancelled = Event.from_ical(first[0]), {suffix for _, suffix in kept}, []
    with suppress(InputError, ValueError):
        for text in _EVENT.findall(read_bytes(path)):
            if (uid := _UID.search(text)) and uid[2] in series and uid.groups() not in kept:
                event = Event.from_ical(text)
                if event.get("status") != "CANCELLED":
                    event.update(status="CANCELLED", summary=f"Cancelled: {event.get('summary', '')}")
                    event.update({name: model[name] for name in ("dtstamp", "sequence") if name in model})
                cancelled.append(event.to_ical())
    return content.removesuffix(_END) + b"".join(cancelled) + _END if cancelled else content
