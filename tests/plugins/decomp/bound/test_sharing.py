"""The methods of bounding get time by where their bounds are heading."""

import itertools

from chipbench_plugins.decomp.bound.sharing import share_time
from chipbench_plugins.decomp.params import BoundParams


class Scripted:
    """A method whose bound is a function of the steps that it has had."""

    def __init__(self, curve, length=10_000):
        self.curve, self.length, self.bound, self.count = curve, length, curve(0), 0

    def steps(self):
        while self.count < self.length:
            self.count += 1
            self.bound = self.curve(self.count)
            yield


def run(*methods, steps=700):
    """The steps that each method gets, at ten a second."""
    sharing = share_time(list(methods), BoundParams(), lambda: sum(method.count for method in methods) / 10)
    list(itertools.islice(sharing, steps))
    return [method.count for method in methods]


def test_the_higher_of_two_level_bounds_gets_most_of_the_time():
    assert run(Scripted(lambda _: 95), Scripted(lambda _: 100)) == [100, 600]


def test_a_rising_bound_gets_the_time_before_it_leads():
    rising = Scripted(lambda count: 90 + count / 10)
    level, climbing = run(Scripted(lambda _: 100), rising, steps=400)
    assert rising.bound < 101 and climbing > level / 4


def test_a_method_far_behind_ends_after_its_trial():
    assert run(Scripted(lambda _: 100), Scripted(lambda _: 50)) == [669, 31]


def test_the_others_go_on_when_the_leader_ends():
    assert run(Scripted(lambda _: 100, length=6), Scripted(lambda _: 95, length=50)) == [6, 50]
