"""Versions that share a period: the order of a table's rows says nothing, and nor does a row with no demands."""

import pytest

from tests.assessment.cases import PERIOD, PRIOR, assessed, open_ids, stated
from tests.assessment.test_bodies import risk, together

OLD, PLAN = (2019, "v1", 1e6), (2022, "v3", 1e4, "planned")
LISTED = {"v1": {}, "v2": {"no_new_fault": 0.8}, "v3": {"no_new_fault": 0.999}}


def rows(*periods):
    """Each is a year, a version and its flights, and then anything if it is planned."""
    return [
        dict(zip(PERIOD, (year, version, flights, *((None, "yes") if planned else (0, "no"))), strict=True))
        for year, version, flights, *planned in periods
    ]


def order_of(case):
    return " ".join(each["version"] for each in assessed(case).to_dict()["versions"])


@pytest.mark.parametrize(
    ("periods", "v2_flights"),
    [
        ([OLD, (2019, "v3", 0), (2020, "v2", 500), (2021, "v3", 1000), PLAN], 500),
        ([OLD, (2020, "v3", 1000), (2021, "v2", 0), PLAN], 0),
        ([OLD, (2021, "v3", 1000), (2021, "v2", 500), PLAN], 500),
        ([OLD, (2020, "v3", 1000), PLAN, (2023, "v2", 10, "planned")], 0),
        ([OLD, (2020, "v3", 1000), (2021, "v2", 500), PLAN], 500),
    ],
    ids=["empty row first", "only an empty row", "same period", "only planned", "flew later"],
)
def test_a_listed_change_and_its_fault_are_not_lost(periods, v2_flights):
    case = stated(fleet=rows(*periods), versions=LISTED, version="v3")
    since_v2 = 1000 + v2_flights
    expected = together(risk(0.99, 1e6 + since_v2, 1e4), risk(0.8, since_v2, 1e4), risk(0.999, 1000, 1e4))
    assert assessed(case).worst_case.risk == pytest.approx(expected, rel=1e-8)

    faulty = assessed(case | {"faults": [{"id": "F", "found_in": "v2", "introduced_in": "v2"}]})
    assert faulty.worst_case.risk == 1
    assert "unfixed-fault.F" in open_ids(faulty)


@pytest.mark.parametrize(
    ("first", "second", "faulty", "is_open"),
    [("v2", "v3", "v3", False), ("v3", "v2", "v2", True), ("new", "patch", "patch", True)],
)
def test_rows_of_one_period_order_versions_only_if_their_numbers_agree(first, second, faulty, is_open):
    case = stated(
        fleet=rows(OLD, (2020, first, 1e4), (2020, second, 1e4)),
        faults=[{"id": "F", "found_in": faulty, "introduced_in": faulty}],
        version=first,
    )
    result = assessed(case).to_dict()
    assert (result["worst_case"]["risk"] == 1) == is_open
    assert ("unplaced-version" in result["warning_ids"]) == is_open


@pytest.mark.parametrize("names", [("v1", "v2", "v10"), ("old", "patch", "new")])
@pytest.mark.parametrize("reverse", [False, True])
def test_a_list_in_no_order_leaves_the_order_of_service(names, reverse):
    case = stated(
        fleet=rows(*((2019 + number, name, 1e4) for number, name in enumerate(names))),
        versions={name: {"no_new_fault": 0.99} for name in sorted(names[1:], reverse=reverse)},
    )
    assert order_of(case) == " ".join(names)


@pytest.mark.parametrize("key", ["no_new_fault", "carry_over"])
def test_a_table_filled_with_zeros_gives_what_the_clean_one_gives(key):
    clean = rows((2019, "v1", 1e5), (2020, "v1", 2e5), (2021, "v2", 3e4), (2022, "v2", 1e4, "planned"))
    filled = [*rows((2019, "v2", 0), (2020, "v2", 0), (2021, "v1", 0)), *clean]
    keys = {"versions": {"v2": {key: 0.9}}}
    one, other = (assessed(stated(fleet=each, **keys)) for each in (clean, filled))
    assert other.worst_case.risk == one.worst_case.risk
    flown = [each for each in other.fleet if each.period.exposure]
    for figure in ("past", "worst_case_risk", "beta_risk", "version_risk", "cumulative_risk"):
        expected = [getattr(each, figure) for each in one.fleet]
        assert [getattr(each, figure) for each in flown] == pytest.approx(expected, rel=1e-12)


def test_an_empty_row_does_not_put_a_version_in_service_before_a_failure():
    table = rows((2019, "v1", 1e5), (2019, "v2", 0), (2020, "v1", 1e5), (2021, "v2", 1e4))
    table[2]["failures"] = 1
    result = assessed(stated(fleet=table, another_fault=0.65))
    assert result.worst_case.risk == pytest.approx(risk(0.99 * 0.35, 1e4, 1e4), rel=1e-8)


@pytest.mark.parametrize("planned", [(), ("planned",)])
@pytest.mark.parametrize(
    ("version", "expected"),
    [
        ({"no_new_fault": 0.9999}, together(risk(0.9, 1000, 1e4), 1e-4)),
        ({"carry_over": 0.5}, risk(0.9, 500, 1e4)),
    ],
)
def test_a_period_is_not_predicted_from_what_another_version_flies_in_it(version, expected, planned):
    case = stated(
        prior=PRIOR | {"p_nf": 0.9},
        fleet=rows((2019, "v1", 1000), (2020, "v1", 1e6, *planned), (2020, "v2", 1e4, *planned)),
        versions={"v2": version},
    )
    last = assessed(case).fleet[-1]
    assert (last.worst_case_risk, last.version_risk) == pytest.approx((expected, expected), rel=1e-8)
