"""Each limit refuses its job with status 2, and the manual states it."""

from pathlib import Path

import pytest

from assurance import limits
from benchmarks.large_cases import write_case, write_panel

pytestmark = pytest.mark.slow


def assert_refused(run, limit):
    assert (run.status, run.out) == (2, "")
    assert f"{limit.counted}, and the limit is {limit.most:,}. {limit.remedy}" in run.err


@pytest.mark.parametrize(
    ("limit", "axis", "size", "command"),
    [
        (limits.CHANGED_VERSIONS, "changes", 1002, ["assess"]),
        (limits.CONVERSIONS, "credits", 501, ["assess"]),
        (limits.ONE_AT_A_TIME, "clusters", 760, ["sensitivity", "flips"]),
        (limits.EVIDENCE_WITH_RANGES, "ranged objectives", 497, ["sensitivity", "evidence"]),
        (limits.MORRIS, "objectives", 355, ["sensitivity", "morris", "--samples", 1000]),
        (limits.SOBOL, "objectives", 355, ["sensitivity", "sobol", "--samples", 65536]),
    ],
)
def test_a_large_case_is_refused(cli, tmp_path, limit, axis, size, command):
    assert_refused(cli(command[0], write_case(tmp_path / "case", axis, size), *command[1:]), limit)


def test_a_large_diff_is_refused(cli, tmp_path):
    old, new = (write_case(tmp_path / name, "objectives", 1065) for name in ("old", "new"))
    table = new.with_name("objectives.csv")
    table.write_text(table.read_text().replace("satisfied", "partial"))
    assert_refused(cli("diff", old, new), limits.DIFF)


def test_a_large_panel_is_refused(cli, tmp_path):
    assert_refused(cli("elicit", "pool", write_panel(tmp_path / "many.yaml", 201)), limits.EXPERTS)
    case = write_case(tmp_path / "case", "ranged objectives", 71)
    run = cli("elicit", "pool", write_panel(tmp_path / "some.yaml", 51), "--case", case)
    assert_refused(run, limits.EXPERTS_WITH_RANGES)


def test_a_job_at_its_limit_is_taken():
    limit = limits.Limit(3, "things", "")
    limit.check("here", 3)
    with pytest.raises(ValueError, match="it has 4 things"):
        limit.check("here", 4)


def test_the_manual_states_every_limit():
    page = (Path(__file__).parent.parent / "docs" / "commands.md").read_text(encoding="utf-8")
    for limit in (each for each in vars(limits).values() if isinstance(each, limits.Limit)):
        assert f"{limit.most:,} {limit.counted}" in page.replace("`", "'")
