import re

from assurance.shipped import shipped


def test_help_lists_the_commands_in_the_order_of_use(cli):
    listed = re.findall(r"^\W ([a-z]+)  ", cli("--help").out, re.MULTILINE)
    assert (
        " ".join(listed)
        == "init table assess explore report verify diff plan backtest sensitivity elicit import export calc"
    )


def test_an_option_that_may_mean_thousands_is_refused(cli):
    run = cli("plan", shipped("data") / "a320", "--utilisation", "1.200")
    assert run.status == 2
    assert "ambiguous" in run.err


def test_running_out_of_memory_is_a_refusal(cli, monkeypatch):
    def exhausted(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr("assurance.case.examples.init_case", exhausted)
    run = cli("init", "anywhere")
    assert (run.status, run.out) == (2, "")
    assert run.err.startswith("error: there is not enough memory")
