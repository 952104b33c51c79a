import warnings

import matplotlib
import pytest

import bayesfoa as bf
from bayesfoa.views.plot.lettering import literal


@pytest.mark.parametrize("labels", [("正面", "反面"), ("很长的名字" * 9 + "甲", "很长的名字🎲")])
def test_a_report_in_any_script_prints_no_warnings(labels, tmp_path, caplog):
    decision = bf.decide(dict(zip(labels, (140, 110), strict=True)), 1.95)
    families = list(matplotlib.rcParams["font.family"])
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        bf.write_report(decision, tmp_path / "report.html")
    assert not caplog.records
    assert labels[1] in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert matplotlib.rcParams["font.family"] == families


def test_only_characters_that_the_font_lacks_are_spelled_out():
    with matplotlib.rc_context({"font.family": "DejaVu Sans"}):
        assert literal("côté 正") == r"côté \u6b63"
        assert literal("正正反反反正面") == r"\u6b63\u6b63...\u6b63\u9762"
