import pytest

from assurance import InputError, assess, load_case
from assurance.views import doubts_plot, network_plot
from benchmarks.large_cases import write_case


def test_a_case_with_a_stated_prior_has_no_network_to_draw(tmp_path):
    (tmp_path / "case.yaml").write_text("format: 1\nprior: {p_nf: 0.9, beta: [1, 1000]}\nhorizon: 1000\n")
    with pytest.raises(InputError, match="the case has no network"):
        network_plot(assess(load_case(tmp_path)).evaluation)


@pytest.mark.filterwarnings("error::UserWarning")
def test_many_clusters_fit_a_page_and_no_doubt_is_left_out(tmp_path):
    found = assess(load_case(write_case(tmp_path / "case", "clusters", 300)))
    outline, doubts = network_plot(found.evaluation), doubts_plot(found)
    assert outline.to_bytes("svg").startswith(b"<?xml")
    # 300 clusters and the argument, of which 19 keep a row.
    assert "282 others, summed" in [each.get_text() for each in outline.axes[0].texts]
    drawn, every = doubts.axes[0].lines[0].get_xdata(), sorted(found.evaluation.clusters.values())
    assert sorted(drawn) == pytest.approx(sorted([sum(every[:282]), *every[282:]]), rel=1e-12, abs=0)
