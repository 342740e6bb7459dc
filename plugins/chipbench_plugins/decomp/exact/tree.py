"""One depth-first pass over all plans that cost less than a limit.

Each level decides the set of stands of one week, in any order of the weeks. Routes are never branched on. A node is cut
off when the bounds on stock and on moves together reach the limit, and the limit falls to the cost of each plan found.
The pass can stop at any step and resume.

A node decides the first open week of the pass's order. If the pass probes, the node first counts the children of each
open week, and decides the week that promises the least work; a week with no children ends the node.
"""

import math

from chipbench import jit
from chipbench_plugins.decomp.exact import children, nodes
from chipbench_plugins.decomp.exact.records import Record, kernel

ENTER, OPEN, LIST, LEAVE = range(4)
"""What a level does next."""


@jit(_nrt=False, no_cfunc_wrapper=True)
def explore(
    models: Record,
    paths: Record,
    states: Record,
    weeks: Record,
    frames: Record,
    heads: Record,
    tails: Record,
    transpositions: Record,
    until: int,
) -> None:
    """Go on with the pass until it is over or its effort has reached ``until``."""
    model, state = models[0], states[0]
    while state.level >= 0 and state.effort < until:
        level = state.level
        frame = frames[level]
        if state.step == ENTER:
            state.step = LEAVE
            if nodes.enter(model, state, weeks, frame, transpositions):
                state.rank, state.best_week, state.best_score = -1, -1, state.probe_limit
                _next_week(model, state, weeks, frame)
        elif state.step == OPEN:
            state.step = LIST if children.open_week(model, state, weeks, frame) else LEAVE
        elif state.step == LEAVE:
            state.level, state.step, state.probing = level - 1, LIST, False
            if level:
                nodes.reopen(model, weeks, frames[level - 1])
        elif state.probing and state.score + state.effort >= state.best_score + state.probe_start:
            nodes.reopen(model, weeks, frame)
            _next_week(model, state, weeks, frame)
        elif frame.depth < 0 or frame.stock_cost + frame.route_cost >= state.limit:
            if not children.next_area(model, paths, state, weeks, frame, heads[level], tails[level]):
                _end_week(state, frame)
        elif children.next_set(model, paths, state, weeks, frame, heads[level], tails[level]):
            if state.probing:
                state.score += _subtree_effort(model, state, frame)
            else:
                _descend(state, weeks, frame, frames[level + 1])


@kernel
def _next_week(model: Record, state: Record, weeks: Record, frame: Record) -> None:
    """Turn to the next week to probe, or to the week to decide."""
    state.rank += 1
    while state.rank < model.weeks and weeks[state.order[state.rank]].decided:
        state.rank += 1
    if state.best_week < 0:
        state.best_week = state.order[state.rank]
    state.probing = state.rank < model.weeks and state.best_score > model.child_effort and state.level + 2 < model.weeks
    frame.week = state.order[state.rank] if state.probing else state.best_week
    state.score, state.probe_start, state.step = 0.0, state.effort, OPEN


@kernel
def _end_week(state: Record, frame: Record) -> None:
    """All children of the frame's week have been searched, or counted."""
    if state.probing and state.score:
        state.best_week, state.best_score = frame.week, state.score + state.effort - state.probe_start
        state.score = math.inf  # which ends the probe
    else:
        state.step = LEAVE


@kernel
def _subtree_effort(model: Record, state: Record, frame: Record) -> float:
    """An estimate, which doubles with each week that stays open and falls with the slack that the child has used."""
    slack = state.limit - frame.stock_cost - frame.least_route
    share = (state.limit - frame.child_bound) / slack if slack < math.inf else 1.0
    return float(model.child_effort / 3 + share * share * (model.child_effort << (model.weeks - state.level - 3)))


@kernel
def _descend(state: Record, weeks: Record, frame: Record, child: Record) -> None:
    state.scopes += 1
    weeks[frame.week].decided = True
    child.used = frame.used | weeks[frame.week].chosen
    child.scope = frame.scope if frame.week == frame.first_open else state.scopes
    state.level, state.step = state.level + 1, ENTER
