import math

import pytest

from mechanisms import InputError, Lottery, Profile
from mechanisms.objectives import ratio


def test_rows_without_people_are_no_agents_and_no_part_of_the_domain():
    profile = Profile.from_rows([(9, "Z", 0), (1, "B", 2), (3, "A", 1)])
    assert (profile.labels, profile.domain, profile.people) == (("A", "B"), (1, 3), 3)


def test_an_unclaimed_group_drops_out():
    seen = Profile.of([0, 1, 2], "ABC").reporting([0, 1, 2], [0, 2, 2])
    assert (seen.labels, seen.groups.tolist()) == (("A", "C"), [0, 1, 1])


@pytest.mark.parametrize(
    ("rows", "domain", "words"),
    [
        ([(math.inf, "A", 1)], None, "row 1: the location is inf"),
        ([(0, "A", 1), (0, "A", -1)], None, "row 2: the count is -1"),
        ([(0, "A", 0)], None, "more than 0 people"),
        ([(2, "A", 1)], (0, 1), "outside the domain"),
        ([(0, "A", 1)], (1, 0), "LO then HI"),
    ],
)
def test_bad_rows_are_refused(rows, domain, words):
    with pytest.raises(InputError, match=words):
        Profile.from_rows(rows, domain)


def test_lotteries_are_sorted_merged_and_multiplied():
    line = Lottery.of([(1.0, 0.25), (0.0, 0.5), (1.0, 0.25), (7.0, 0.0)])
    assert list(line) == [(0, 0.5), (1, 0.5)]
    plane = Lottery.across([line, Lottery.certain(2.0)])
    assert list(plane) == [((0, 2), 0.5), ((1, 2), 0.5)]
    assert plane.cost((0.0, 0.0)) == 2.5


def test_ratios_over_zero():
    assert [ratio(0.0, 0.0), ratio(1.0, 0.0), ratio(3.0, 2.0)] == [1, math.inf, 1.5]
