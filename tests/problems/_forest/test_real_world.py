from datetime import date, datetime

import numpy as np
import pytest

from chipbench.problems._forest import geography
from chipbench.problems._forest.real_world import Calendar

WINTER = Calendar(start_date=date(2027, 12, 20), week_numbers=[51, 52, 1, 2])
LONG = Calendar(week_numbers=[*range(1, 53), 1, 2])


@pytest.mark.parametrize(
    "typed", ["1", 1, 1.0, " Uge 1", "2028-W01", "1/2028", "2028-01-09", date(2028, 1, 3), datetime(2028, 1, 5), "3rd"]
)
def test_a_week_is_found_however_it_is_typed(typed):
    assert WINTER.week(typed, 4) == 3


@pytest.mark.parametrize(
    ("calendar", "weeks", "typed", "complaint"),
    [
        (WINTER, 4, "3", "weeks 51 to 2 .2027-12-20 to 2028-01-16"),
        (WINTER, 4, "2027-12-19", "but the plan has weeks 51 to 2"),
        (WINTER, 4, "2027-W53", "is no week"),
        (WINTER, 4, 1.5, "is no week"),
        (WINTER, 4, "5th", "but the plan has"),
        (LONG, 54, "2", "2nd or 54th"),
        (Calendar(), 4, "2027-W01", "has no dates"),
    ],
)
def test_a_week_that_is_not_one_of_the_plan_is_refused_with_a_cure(calendar, weeks, typed, complaint):
    with pytest.raises(ValueError, match=complaint):
        calendar.week(typed, weeks)


@pytest.mark.parametrize("points", [([9.1, 10.4, 8.2], [55.7, 57.1, 54.9]), ([179.5, -179.5], [-16.0, -17.0])])
def test_degrees_come_back_from_the_local_plane(points):
    crs = geography.local_plane(*points)
    assert np.allclose(geography.lon_lat(crs, *geography.to_plane(crs, *points)), points, rtol=0, atol=1e-9)


def test_a_national_grid_gives_longitude_and_latitude():
    pytest.importorskip("pyproj")
    longitude, latitude = geography.lon_lat("EPSG:3067", [500.0, np.nan], [6651.411, np.nan])
    assert (longitude[0], latitude[0]) == pytest.approx((27, 60), abs=1e-4)
    assert np.isnan(longitude[1])


@pytest.mark.parametrize("crs", [None, "our own grid"])
def test_an_unknown_system_gives_no_degrees(crs):
    assert geography.lon_lat(crs, [1.0], [2.0]) is None
