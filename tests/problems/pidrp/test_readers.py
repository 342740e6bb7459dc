import csv
import os
from pathlib import Path

import pytest

import chipbench
from chipbench.io.documents import content_hash

DAT = "3\t2\t50\t2\n0 10.0 -5.0 30 12 0.30\n1 13.0 -1.0 4 20 1 7 0.23\n2 0 0 5 10 0 5 0.1\n"
HEAD = "n 2\nl 3\nu 5\nf 90\nC 1e+10\nQ 40\n"
BODY = "0 1 2 : h 3 L 1e+10 L0 9\n1 4 6 : h 1 L 20 L0 5\n2 7 7 : h 2 L 30 L0 0\nd\n1 4 5 6 \n2 7 8 9 \n"
TYPE_1, TYPE_2 = f"Type 1\n{HEAD}k 2085\n{BODY}", f"Type 2\n{HEAD}k 1\nmc 15\n{BODY}"


@pytest.fixture
def read(tmp_path):
    def read(text, suffix=None, options=""):
        path = tmp_path / f"case{suffix or ('.prp' if text.startswith('Type') else '.dat')}"
        path.write_bytes(text.encode())
        return chipbench.load_instance(f"{path}{options}")

    return read


def test_an_irp_file_has_fixed_production_and_a_limit_after_delivery(read):
    instance = read(DAT)
    assert (instance.name, instance.max_stock_after, instance.round_distances) == ("case", "delivery", True)
    assert (instance.truck_capacity, instance.depots[0].trucks, instance.depots[0].y) == (50, 2, -5)
    assert [period.fixed_production for period in instance.periods] == [12, 12]
    assert (instance.terminal.initial_stock, instance.terminal.holding_cost) == (30, 0.3)
    plant = instance.plants[0]
    assert (plant.initial_stock, plant.max_stock, plant.min_stock, plant.demand) == (4, 20, 1, [7, 7])


def test_type_1_ships_at_once_and_has_no_limits(read):
    instance = read(TYPE_1)
    assert (instance.production_lead, instance.max_stock_after, instance.round_distances) == (0, "consumption", True)
    assert [instance.periods[0].capacity, instance.terminal.max_stock, instance.depots[0].trucks] == [None] * 3
    assert (instance.periods[2].setup_cost, instance.periods[2].unit_cost) == (90, 5)
    assert [plant.demand for plant in instance.plants] == [[4, 5, 6], [7, 8, 9]]


def test_type_2_is_read_as_published_and_says_what_is_inferred(read):
    with pytest.warns(UserWarning, match="inference.*:literal"):
        instance = read(TYPE_2.replace("C 1e+10", "C 70"))
    assert (instance.production_lead, instance.round_distances, instance.cost_per_distance) == (0, True, 15)
    assert [period.capacity for period in instance.periods] == [0, 70, 70]
    assert (instance.terminal.holding_cost, [plant.holding_cost for plant in instance.plants]) == (3, [0, 0])
    assert "inference" in instance.origin


@pytest.mark.parametrize(
    ("text", "options", "digest"),
    [(DAT, "", "191bed237893"), (TYPE_1, "", "8e239f0d3837"), (TYPE_2, ":literal", "d26b92dd7497")],
    ids=["dat", "1", "2"],
)
def test_instances_keep_the_hashes_that_stores_know_them_by(read, text, options, digest):
    assert content_hash(read(text, options=options)).startswith(digest)


def test_type_2_taken_literally_ships_a_period_later_and_prices_unrounded_distances(read):
    instance = read(TYPE_2, options=":literal")
    assert (instance.production_lead, instance.round_distances, instance.cost_per_distance) == (1, False, 15)
    assert (instance.depots[0].trucks, instance.plants[1].holding_cost) == (1, 2)


def test_the_layout_of_2007_has_one_vehicle_and_counts_from_1(read):
    old = " 3 2 60\n 1 0.0 0.0 100 30 .10\n 2 30.0 0.0 10 20 0 10 .20\n 3 30.0 40.0 20 40 0 20 .30\n"
    assert read(old) == read("3 2 60 1\n0 0 0 100 30 0.1\n1 30 0 10 20 0 10 0.2\n2 30 40 20 40 0 20 0.3\n")


@pytest.mark.parametrize("headings", [("SUPPLIER x y stock", "RETAILER x y"), ("Supplier:\nX Y", "CUSTOMERS")])
def test_a_multi_vehicle_file_is_read_as_type_1(read, headings):
    head = "COMMENT: made up\nDIMENSION: 3\nHORIZON : 2\nNUMBER OF VEHICLES: 2\nVEHICLE CAPACITY:25\n"
    text = head + "{}\n0 0 0 5 1 2 100 80 90\n{}\n1 30 0 10 30 0 10 2\n2 30 40 20 60 0 20 3\n".format(*headings)
    nodes = "0 0 0 : h 1 L 90 L0 5\n1 30 0 : h 2 L 30 L0 10\n2 30 40 : h 3 L 60 L0 20\n"
    assert read(text) == read(f"Type 1\nn 2\nl 2\nu 2\nf 100\nC 80\nQ 25\nk 2\n{nodes}d\n1 10 10\n2 20 20\n", ".dat")
    with pytest.raises(chipbench.InputError, match=r"has 8 entries, not 9.*MVPRP"):
        read(text.replace(" 90", ""))


def test_distances_that_all_round_away_get_a_warning(read):
    with pytest.warns(UserWarning, match=r"case\.dat: all distances round to 0 or 1"):
        read("2 2 60 1\n0 0.1 0.1 100 30 0.1\n1 0.4 0.3 10 20 0 10 0.2\n")


def test_line_ends_and_blank_lines_do_not_matter(read):
    assert read(TYPE_1.replace("\n", "\r\n\r\n")) == read(TYPE_1)


@pytest.mark.parametrize(("text", "suffix"), [(DAT, ".dat"), (TYPE_1, ".prp"), (TYPE_2, ".prp")], ids=["dat", "1", "2"])
def test_a_file_cut_after_any_word_is_refused_with_its_line(read, text, suffix):
    for cut in (at for at, sign in enumerate(text.rstrip()) if sign.isspace() or not at):
        lines = text[:cut].rstrip().count("\n") + 1
        with pytest.raises(chipbench.InputError, match=rf"case\.\w+: line ({lines}|{lines + 1}): "):
            read(text[:cut], suffix)


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        (DAT + "3 0 0 5 10 0 5 0.1\n", "line 5: comes after the last of 2 customers"),
        (DAT.replace("\n2 0", "\n1 0"), "line 4: has '1' in place of '2'"),
        (DAT.replace("4 20 1", "4 20 21"), "line 3: min_stock is above"),
        (DAT.replace("4 20 1", "40 20 1"), "line 3: initial_stock is above"),
        (DAT.replace("0.23", "nan"), "line 3: holding_cost is 'nan'"),
        (DAT.replace("1 7", "1 -7"), "line 3: demand is '-7'"),
        (DAT.replace("\t50", "\t0"), "line 1: vehicle_capacity is 0"),
        (DAT.replace("3\t2", "3\t2.5"), "line 1: periods is 2.5"),
        (TYPE_1.replace("Type 1", "Type 3"), "line 1: the type is 3"),
        (TYPE_1.replace("Type 1", "Type 2"), "line 9: .* mc <cost_per_distance>"),
        (TYPE_1.replace("n 2", "n 3"), "line 12: .* node 3"),
        (TYPE_1.replace("l 3", "l 4"), "line 13: has 3 numbers"),
        (TYPE_1.replace("L0 5", "L0 21"), "line 10: L0 is above"),
        (TYPE_1.replace("2 7 8 9", "1 7 8 9"), "line 14: starts with '1'"),
    ],
    ids=lambda value: value[:30],
)
def test_an_inconsistent_file_is_refused_with_its_line(read, text, complaint):
    with pytest.raises(chipbench.InputError, match=complaint):
        read(text)


@pytest.mark.skipif(not os.environ.get("CHIPBENCH_PUBLIC_DATA"), reason="needs the public data")
@pytest.mark.filterwarnings("ignore:Type 2 is read")
@pytest.mark.parametrize(("table", "suffix"), [("irp/best_known.csv", ".dat"), ("prp/published_values.csv", ".prp")])
def test_public_files_have_the_names_and_fleets_of_their_tables(table, suffix):
    path = Path(os.environ["CHIPBENCH_PUBLIC_DATA"], table)
    rows = list(csv.DictReader(path.read_text().splitlines()))
    found = {instance.name: instance for instance in map(chipbench.load_instance, path.parent.glob(f"*{suffix}"))}
    assert rows
    for row in rows:
        assert found[row["name"]].depots[0].trucks == int(row.get("vehicles") or row["name"].split("_")[2])
