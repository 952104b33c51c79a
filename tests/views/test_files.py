import csv

import pytest

from bayesfoa.views.files import replacing


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path):
    path = tmp_path / "out.csv"
    path.write_text("old")

    def interrupted():
        with replacing(path) as stream:
            stream.write("half")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(x.name, x.read_text()) for x in tmp_path.iterdir()] == [("out.csv", "old")]


def test_formulas_stay_text_in_csv(run, tmp_path):
    (tmp_path / "in.csv").write_text("device,=a,b\n=1+1,700,300\n@x,600,400\nplain,50,50\n")
    assert (
        run("screen", tmp_path / "in.csv", "--odds", 1.9, "--output", tmp_path / "out.csv").status
        == 0
    )
    rows = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))
    assert [row["device"] for row in rows] == ["'=1+1", "'@x", "plain"]
    assert rows[0]["wager"] == "'=a"
    assert float(rows[2]["expected_value"]) == pytest.approx(-0.05)
