"""Lists, one at a time, the sets of stands whose volume lies in a window and whose work fits the hours.

The stands are split in two. The subsets of the small ones, the tail, are kept sorted by volume. Those of the large
ones, the head, are walked depth first, and each meets its partners in the tail by a binary search.
``heads[n]`` is the subset of the first n stands taken from the head, on top of the forced stands.
"""

from chipbench_plugins.decomp.exact.layout import MAX_TAIL, Record, kernel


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
    frame.pool_size, frame.head_size = size, size - min(size // 2, MAX_TAIL)
    frame.pool_volume[size] = frame.pool_rate[size] = 0.0
    for place in range(size - 1, -1, -1):
        stand = frame.pool[place]
        rate = model.volume[stand] / (model.chip_hours[stand] + model.stand_move_hours + 1e-300)
        frame.pool_volume[place] = frame.pool_volume[place + 1] + model.volume[stand]
        frame.pool_rate[place] = max(frame.pool_rate[place + 1], rate)
    frame.depth = 0
    if not _can_reach(frame, heads[0], frame.depth):
        frame.depth = -1
        return size
    _sort_tail(model, frame, tails)
    _descend(model, frame, heads, tails, frame.depth)
    return int(size + 3 * frame.tail_size)


@kernel
def next_head(model: Record, frame: Record, heads: Record, tails: Record) -> None:
    """Go on to the next subset of the head that may reach the window."""
    frame.depth -= 1
    while frame.depth >= 0:
        place = frame.taken[frame.depth] + 1
        if _can_reach(frame, heads[frame.depth], place):
            _descend(model, frame, heads, tails, place)
            return
        frame.depth -= 1


@kernel
def _can_reach(frame: Record, head: Record, place: int) -> bool:
    more = min(frame.pool_volume[place], frame.pool_rate[place] * (frame.work_hours - head.hours))
    return bool(head.volume + more + 1e-9 >= frame.low)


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
def _sort_tail(model: Record, frame: Record, tails: Record) -> None:
    """Stand by stand, merge the list with a copy that has the stand too, in place and from the top."""
    tails[0].stands, tails[0].volume, tails[0].hours = 0, 0.0, 0.0
    size = 1
    for place in range(frame.head_size, frame.pool_size):
        stand = frame.pool[place]
        volume, hours = model.volume[stand], model.chip_hours[stand] + model.stand_move_hours
        without = adding = size - 1
        while adding >= 0 and tails[adding].volume + volume > frame.high:
            adding -= 1
        size += adding + 1
        while adding >= 0:
            target = tails[without + adding + 1]
            if without > adding and tails[without].volume > tails[adding].volume + volume:
                source = tails[without]
                target.stands, target.volume, target.hours = source.stands, source.volume, source.hours
                without -= 1
            else:
                source = tails[adding]
                target.stands = source.stands | 1 << stand
                target.volume, target.hours = source.volume + volume, source.hours + hours
                adding -= 1
    frame.tail_size = size
