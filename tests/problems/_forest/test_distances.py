import pytest

STANDS = "stand,district,volume,rate\n1,A,1,1\n2,B,1,1\n3,C,1,1\n"
FORMS = {
    "full": "km,A,B,C\nA,0,1,2\nB,1,0,3\nC,2,3,0",
    "lower": "Distances\n\n,a,b,c\na\nb,1\nc,2,3",
    "zeros below": ",A,B,C\nA,0,1,2\nB,0,0,3\nC,0,0,0",
    "rows reordered": ";A;B;C\nC;2,0;3;-\nA;-;1;2\nB;1;-;3",
    "extra column": "Exported,today\n,A,B,C,note\nA,0,1,2,ok\nB,,0,3,ok\nTotal,0,1,5,",
    "names at the right": "C,B,A,km\n2,1,0,A\n3,0,1,B\n0,3,2,C",
    "metres": "m,A,B,C\nA,,1000,2000\nB,,,3000",
    "list": "Fra;Til;Afstand (m)\nA;B;1000\nC;A;2000\nB;C;3000",
}


@pytest.mark.parametrize("form", FORMS)
def test_each_form_gives_the_same_matrix(imported, form):
    result = imported(stands=STANDS, distances=FORMS[form])
    assert result.of("districts", "id") == ["A", "B", "C"]
    assert result.data["district_km"] == [[0, 1, 2], [1, 0, 3], [2, 3, 0]]


def test_the_way_back_may_differ(imported):
    result = imported(stands=STANDS, distances="from,to,km\nA,B,1\nB,A,9\nA,C,2\nB,C,3")
    assert result.data["district_km"][:2] == [[0, 1, 2], [9, 0, 3]]


@pytest.mark.parametrize(
    ("distances", "complaint"),
    [
        (None, "Give --distances FILE, or give the stands positions"),
        ("from,to,km\nA,B,1\nA,C,2", "no distance between B and C"),
        ("from,to,km\nA,B,1\nA,C,2\nB,C,3\nA,B,4", "row 5, column C"),
        (",A,B\nA,0,1\nB,1,0", "row 4, column B (district): 'C'"),
        (",A,B,C\nA,1,2\nB,3", "row 2, column B"),
    ],
)
def test_missing_and_contradictory_distances_are_refused(imported, distances, complaint):
    assert imported(stands=STANDS, distances=distances).refused(complaint)
