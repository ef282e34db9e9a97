from math import log

import numpy as np
import pytest

from assurance import InputError
from assurance.formats.elicitation.excalibur import read_excalibur

DTT = """\
* CLASS ASCII OUTPUT FILE. NQ=   3   QU=  10  50  90
    1    Exp 1    1      log  rate LOG  1.00000E-0009  1.00000E-0006  1.00000E-0003     A rate in 2 UNI 3
    1    Exp 1    2         Height UNI -1.00000E+0000  2.00000E+0000  3.00000E+0000
    1    Exp 1    3         Target UNI  1.00000E+0000  2.00000E+0000  3.00000E+0000
    2        B    1      log  rate LOG -9.99500E+0002 -9.99500E+0002 -9.99500E+0002
    2        B    2         Height uni  4.00000E+0000  5.00000E+0000  6.00000E+0000
"""
RLS = """\
    1      log  rate  2.00000E-0006 LOG      A rate
    2         Height  2.50000E+0000 UNI
    3         Target -9.99600E+0002 UNI
"""


def read(folder, dtt=DTT, rls=RLS):
    (folder / "study.dtt").write_bytes(dtt.replace("\n", "\r\n").encode() + b"\x1a")
    (folder / "STUDY.RLS").write_text(rls)
    return read_excalibur(folder / "study.dtt")


def test_names_with_spaces_missing_answers_and_other_quantiles(tmp_path):
    study = read(tmp_path)
    assert (study.experts, study.levels) == (("Exp 1", "B"), (0.1, 0.5, 0.9))
    assert study.truths == pytest.approx([log(2e-6), 2.5])
    assert study.answers[0, 0] == pytest.approx(np.log([1e-9, 1e-6, 1e-3]))
    assert np.isnan(study.answers[1, 0]).all()
    assert study.answers[:, 1].tolist() == [[-1, 2, 3], [4, 5, 6]]
    assert study.scores.seeds == 1


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("NQ=   3", "NQ=   5", "line 1: the quantiles are not stated"),
        ("5.00000E+0000", "7.00000E+0000", "line 6: the quantiles must be"),
        ("5.00000E+0000", "five", "line 6: this is not a line of answers"),
        ("1.00000E-0009", "0.00000E+0000", "line 2: on a LOG scale"),
        ("Height uni", "Height LOG", "another scale"),
        ("Height", "Length", "nobody is asked 'Height'"),
    ],
)
def test_damage_is_named(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words):
        read(tmp_path, DTT.replace(old, new))
