"""A report as a whole page."""

import html
import re
from html.parser import HTMLParser
from unittest import mock

import matplotlib
import pytest

import bayesfoa as bf

LINKS = ("src", "srcset", "href")


def test_the_report_is_self_contained_and_reproduces_the_decision(tmp_path):
    label = "<script>alert(1)</script>"
    decision = bf.decide([label, "b", label] * 40, "+100", bankroll=50, kelly_fraction=0.5)
    bf.write_report(decision, tmp_path / "report.html")
    page, tags = (tmp_path / "report.html").read_text(encoding="utf-8"), []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append((tag, dict(attributes)))
    parser.feed(page)
    assert "script" not in dict(tags)
    links = [value for _, given in tags for key, value in given.items() if key in LINKS]
    assert len(links) == 1 + 2 * page.count("<figure>") > 1
    assert all(link.startswith("data:") for link in links)
    assert bf.__version__ in page
    call = html.unescape(re.search(r"<pre>import bayesfoa as bf\n(.*)</pre>", page, re.S)[1])
    assert eval(call).stakes == decision.stakes


def report_of(decision, folder):
    """The page without its images, which are slow to draw."""
    with mock.patch("bayesfoa.views.report.page.as_png", return_value=b""):
        bf.write_report(decision, folder / "report.html")
    return re.sub(r'src(set)?="[^"]*"', "", (folder / "report.html").read_text(encoding="utf-8"))


def test_the_report_gives_the_counts_and_the_inputs(tmp_path):
    decision = bf.decide({"heads": 1403, "tails": 1107}, 1.95)
    page = report_of(decision, tmp_path)
    assert ">1,107<" in page
    assert page.count(decision.odds) == 1
    assert 'alt="The verdict under each prior"' in page


def test_the_report_keeps_the_tally_when_the_wagers_do_not_show_it(tmp_path):
    decision = bf.decide([1001, 1002, 1003, 1004, 1005, 1006], {"5+6": 2.85}, game="d6")
    assert report_of(decision, tmp_path).count(">1,003<") == 1


def test_a_withheld_report_has_the_tally_to_check_and_nothing_to_bet_on(tmp_path):
    page = report_of(bf.decide({"a": 1600, "b": 1300, "c": 1350}, 5.7), tmp_path)
    assert ">1,350<" in page
    assert "<img" not in page
    assert not re.search(r"\bedge\b", page)


def test_a_report_says_what_it_covers_and_gives_one_stake(tmp_path):
    rows = [f"2024-03-{day:02},{die},60,40" for day in range(1, 11) for die in ("blue", "red")]
    (tmp_path / "in.csv").write_text("\n".join(["date,coin,heads,tails", *rows]))
    tally = bf.read_tally(tmp_path / "in.csv", where={"coin": "blue"}, since="2024-03-03")
    page = html.unescape(report_of(bf.decide(tally, 1.95), tmp_path))
    heading = page.split("</h1>")[1].split("</p>")[0]
    assert "2024-03-03 to 2024-03-10" in heading
    assert "'blue'" in heading
    assert "Averaged" not in page


def test_a_report_is_not_written_under_the_name_of_another_format(tmp_path):
    with pytest.raises(bf.InputError, match="web page"):
        bf.write_report(bf.check([60, 40]), tmp_path / "r.pdf")
    assert list(tmp_path.iterdir()) == []


def test_a_comparison_is_reported_with_its_own_priors(tmp_path):
    priors = {"mine": "beta(3)", "theirs": "beta(7000)"}
    comparison = bf.compare_priors([140, 110], priors, 1.95, bankroll=1000)
    page = report_of(comparison, tmp_path)
    assert "THE VERDICT DEPENDS ON THE PRIOR" in page
    assert "almost-fair" not in page
    assert "mine<small>beta(3)</small>" in page
    # Under beta(3) heads has 143/256, and Kelly stakes (1.95 * 143/256 - 1) / 0.95 = 9.396%.
    assert "BET: 93.96" in page
    call = html.unescape(re.search(r"<pre>import bayesfoa as bf\n(.*)</pre>", page)[1])
    assert eval(call).to_dict() == comparison.to_dict()


@pytest.mark.parametrize(("counts", "depends"), [([140, 110], True), ([14_000, 11_000], False)])
def test_the_headline_is_the_terminals_and_a_sentence_says_if_the_prior_matters(
    tmp_path, counts, depends
):
    decision = bf.decide(counts, 1.95, prior="uniform")
    page = html.unescape(report_of(decision, tmp_path))
    assert re.search(r'class="headline"[^>]*>([^<]*)', page)[1] == str(decision).splitlines()[0]
    assert ("That depends on the prior" in page.partition("<figure>")[0]) == depends


def test_a_prior_with_next_to_no_weight_does_not_advertise_its_stake(tmp_path):
    counts = [100] * 36 + [125]
    stake = bf.decide(counts, 36, prior="uniform", game="european-roulette").total_stake
    page = report_of(bf.decide(counts, 36, game="european-roulette"), tmp_path)
    flat = re.search(r"<tr[^>]*><td>thinks any bias.*?</tr>", page)[0]
    assert stake > 0
    assert flat.endswith("<td>&lt;0.1%</td><td>bet</td></tr>")


def test_each_picture_has_a_caption_and_each_term_is_explained_once(tmp_path):
    decision = bf.decide(bf.Tally.from_sequence("HHTHT" * 60), 1.95, prior="beta(50)")
    page = html.unescape(report_of(decision, tmp_path))
    captions = re.findall("<figcaption>(.*?)</figcaption>", page)
    assert len(captions) == page.count("<img") == 6
    assert all(re.search("[0-9]", caption) for caption in captions)
    # Under beta(50) heads has (180 + 50) / 400, and odds of 1.95 need 1 / 1.95.
    assert re.search("180 times in 300.*57.5%.*51.3%", captions[0])
    assert page.count("The edge is the average profit") == 1
    assert page.index("The edge is the average profit") < page.index("<figure>")


def test_a_report_does_not_pretend_that_counts_reproduce_a_changing_prior(tmp_path):
    page = report_of(bf.decide(list("HHT" * 50), 1.95, prior="changing"), tmp_path)
    assert "bf.read_tally(...)" in page


def test_a_report_goes_to_the_home_folder_whatever_the_users_tex_setting(tmp_path, monkeypatch):
    for name in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(name, str(tmp_path))
    bf.write_report(bf.check([60, 40]), tmp_path / "plain.html")
    with matplotlib.rc_context({"text.usetex": True}):
        bf.write_report(bf.check([60, 40]), "~/tex.html")
    assert (tmp_path / "tex.html").read_bytes() == (tmp_path / "plain.html").read_bytes()
