"""Lists, one at a time, the sets of stands whose volume lies in a window and whose work fits the hours.

It meets in the middle. The subsets of the small ones, the tail, are kept sorted by volume. Those of the large
ones, the head, are walked depth first, and each meets its partners in the tail by a binary search.
``heads[n]`` is the subset of the first n stands taken from the head, on top of the forced stands.
"""

from chipbench_plugins.decomp.exact.records import ROUNDING, Record, kernel


@kernel
def start_listing(model: Record, frame: Record, heads: Record, tails: Record, forced: int) -> int:
    """Prepare to list the subsets of ``frame.stands`` that contain ``forced``. Returns the effort."""
    heads[0].stands, heads[0].volume, heads[0].hours = forced, 0.0, 0.0
    size = 0
    for stand in range(model.stands):
        if forced >> stand & 1:
            heads[0].volume += model.volume[stand]
            heads[0].hours += model.chip_hours[stand] + model.stand_move_hours
        elif frame.stands >> stand & 1 and model.volume[stand] <= frame.high:
            frame.pool[size] = stand
            size += 1
    frame.pool_size = size
    frame.pool_volume[size] = frame.pool_rate[size] = 0.0
    for place in range(size - 1, -1, -1):
        stand = frame.pool[place]
        rate = model.volume[stand] / (model.chip_hours[stand] + model.stand_move_hours + 1e-300)
        frame.pool_volume[place] = frame.pool_volume[place + 1] + model.volume[stand]
        frame.pool_rate[place] = max(frame.pool_rate[place + 1], rate)
    frame.depth = 0
    if not _can_grow(frame, heads[0], frame.depth):
        frame.depth = -1
        return size
    _sort_tail(model, frame, heads[0], tails)
    _descend(model, frame, heads, tails, frame.depth)
    return int(size + 2 * frame.tail_size)


@kernel
def next_head(model: Record, frame: Record, heads: Record, tails: Record) -> None:
    """Go on to the next subset of the head that may reach the window."""
    frame.depth -= 1
    while frame.depth >= 0:
        place = frame.taken[frame.depth] + 1
        if _can_grow(frame, heads[frame.depth], place):
            _descend(model, frame, heads, tails, place)
            return
        frame.depth -= 1


@kernel
def _can_reach(frame: Record, volume: float, hours: float, rate: float) -> bool:
    """Whether a subset fits the hours, and the hours left can bring it up to the window."""
    spare = frame.work_hours - hours
    return bool((spare >= 0) & (volume + rate * spare + ROUNDING >= frame.low))


@kernel
def _can_grow(frame: Record, head: Record, place: int) -> bool:
    """Whether the stands from this place on can bring the head up to the window."""
    enough = head.volume + frame.pool_volume[place] + ROUNDING >= frame.low
    return bool(enough and _can_reach(frame, head.volume, head.hours, frame.pool_rate[place]))


@kernel
def _descend(model: Record, frame: Record, heads: Record, tails: Record, first: int) -> None:
    """Take every further stand of the head that fits, then find the largest partner in the tail."""
    for place in range(first, frame.head_size):
        stand, head = frame.pool[place], heads[frame.depth]
        volume = head.volume + model.volume[stand]
        hours = head.hours + model.chip_hours[stand] + model.stand_move_hours
        if volume <= frame.high and hours <= frame.work_hours:
            frame.taken[frame.depth] = place
            frame.depth += 1
            grown = heads[frame.depth]
            grown.stands, grown.volume, grown.hours = head.stands | 1 << stand, volume, hours
    room = frame.high - heads[frame.depth].volume
    below, span = -1, frame.tail_size + 1
    while span > 1:
        half = span >> 1
        below += half * (tails[below + half].volume <= room)
        span -= half
    frame.cursor = below


@kernel
def _sort_tail(model: Record, frame: Record, forced: Record, tails: Record) -> None:
    """Move the smallest stands from the head to the tail, until that would cost more than it saves."""
    tails[0].stands, tails[0].volume, tails[0].hours = 0, 0.0, 0.0
    frame.tail_size, frame.head_size = 1, frame.pool_size
    while 2 * frame.tail_size <= len(tails) and frame.head_size and frame.tail_size < model.head_effort * _heads(frame):
        frame.head_size -= 1
        _merge(model, frame, forced, tails, frame.pool[frame.head_size])


@kernel
def _heads(frame: Record) -> float:
    """Roughly how many subsets of the head are walked."""
    size = frame.head_size
    mean = (frame.pool_volume[0] - frame.pool_volume[size]) / size
    total = ways = 1.0
    for count in range(1, size + 1):
        if count * mean > frame.high:
            break
        ways *= (size - count + 1) / count
        total += ways
    return total


@kernel
def _merge(model: Record, frame: Record, forced: Record, tails: Record, stand: int) -> None:
    """Merge the tail with a copy that has the stand too, in place and from the top."""
    volume, hours = model.volume[stand], model.chip_hours[stand] + model.stand_move_hours
    without = adding = frame.tail_size - 1
    while adding >= 0 and tails[adding].volume + volume > frame.high:
        adding -= 1
    missing, rate = 0, frame.pool_rate[0]
    more_volume, more_hours = forced.volume + volume, forced.hours + hours
    for index in range(adding + 1):
        missing += _can_reach(frame, tails[index].volume + more_volume, tails[index].hours + more_hours, rate)
    frame.tail_size += missing
    while missing:
        source, target = tails[adding], tails[without + missing]
        if not _can_reach(frame, source.volume + more_volume, source.hours + more_hours, rate):
            adding -= 1
        elif without > adding and tails[without].volume > source.volume + volume:
            source = tails[without]
            target.stands, target.volume, target.hours = source.stands, source.volume, source.hours
            without -= 1
        else:
            target.stands = source.stands | 1 << stand
            target.volume, target.hours = source.volume + volume, source.hours + hours
            adding, missing = adding - 1, missing - 1
