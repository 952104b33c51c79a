"""Is it fair? Reference values, and the error rates that each verdict claims."""

import io
import pickle

import numpy as np
import pytest
from scipy import stats

import bayesfoa as bf
from bayesfoa.decisions.fairness.bounds import bounds_of


@pytest.mark.parametrize(
    ("tally", "log_factor", "verdict"),
    [  # the Bayes factors are from mpmath's log gamma
        (bf.example("kerrich_coin"), -0.341649, "fair enough"),
        (bf.example("wolf_white_die"), 121.224112, "biased"),
        (bf.example("labby_dice"), 4.787838, "biased"),
        (bf.Tally([140, 110]), 0.243466, "too early"),
    ],
)
def test_reference_values(tally, log_factor, verdict):
    found, size = bf.check(tally), len(tally.outcomes)
    ends = [stats.binomtest(int(n), tally.trials).proportion_ci(0.9) for n in tally.counts]
    assert found.verdict == verdict
    assert found.log_bayes_factor == pytest.approx(log_factor, abs=1e-6)
    assert found.bound == pytest.approx(np.abs(np.array(ends) * size - 1).max())
    assert found.p_value == pytest.approx(stats.chisquare(tally.counts).pvalue, rel=1e-9, abs=0)
    assert pickle.loads(pickle.dumps(found)).to_dict() == found.to_dict()


def test_the_headline_says_what_was_found():
    wolf, labby = (bf.check(bf.example(name)) for name in ("wolf_white_die", "labby_dice"))
    assert (wolf.hot, wolf.cold) == (("6", "5"), ("4", "3"))
    assert "'6' (+18%) and '5' (+9.1%) are hot" in wolf.summary  # 3932 and 3635 against 3333
    assert wolf.average == pytest.approx(np.average(range(1, 7), weights=wolf.tally.counts))
    assert str(labby).startswith("BIASED, BUT FAIR ENOUGH")
    early = bf.check([140, 110])
    assert "more than 23%" in early.summary
    assert bf.check([140, 110], tolerance=0.25).verdict == "fair enough"


def test_folded_rows_keep_the_coldest_in_view_and_small_counts_are_called_so():
    counts = [3] * 20
    counts[6], counts[12] = 9, 0
    shown = str(bf.check(counts, game="d20"))
    assert {"7", "13"} < {line.split()[0] for line in shown.splitlines() if line}
    assert "too small" in shown


def passes(counts, tolerance):
    fair = np.full(counts.shape[-1], 1 / counts.shape[-1])
    return bounds_of(counts.astype(float), fair) <= tolerance


@pytest.mark.parametrize("size", [2, 6, 20])
def test_a_fair_device_is_seldom_called_biased_however_often_one_looks(size):
    added = np.random.default_rng(size).multinomial(20, [1 / size] * size, (400, 250))
    model = bf.AlmostFair().update([0] * size).belief.model
    evidence = model.update(added.cumsum(axis=1)).log_bayes_factor.reshape(400, -1)
    is_called_biased = (evidence >= np.log(20)).any(axis=1)
    assert is_called_biased.mean() <= 0.05
    run, look = np.unravel_index(evidence.argmax(), evidence.shape)
    assert bf.check(added[run, : look + 1].sum(axis=0), outcomes=size).verdict == "biased"


@pytest.mark.parametrize(("size", "trials"), [(2, 400), (2, 2000), (6, 5000), (20, 30_000)])
@pytest.mark.parametrize("off", [0.105, -0.105])
def test_a_device_just_outside_the_tolerance_is_seldom_called_fair_enough(size, trials, off):
    first = (1 + off) / size
    chances = [first, *[(1 - first) / (size - 1)] * (size - 1)]
    counts = np.random.default_rng(size).multinomial(trials, chances, 2000)
    assert passes(counts, 0.1).mean() <= 0.05


@pytest.mark.parametrize("size", [2, 6, 20, 37])
@pytest.mark.parametrize("tolerance", [0.1, 0.2, 0.5])
def test_trials_needed_is_the_median_to_within_a_tenth(size, tolerance):
    needed, rng = (
        bf.check({}, outcomes=size, tolerance=tolerance).trials_needed,
        np.random.default_rng(0),
    )

    def share_passing(near):
        # Neighbouring sizes are averaged, since whole counts make the share rise in teeth.
        sizes = np.round(near * rng.uniform(0.95, 1.05, 1000)).astype(int)
        return passes(rng.multinomial(sizes, [1 / size] * size), tolerance).mean()

    assert share_passing(0.9 * needed) < 0.5 < share_passing(1.1 * needed)


@pytest.mark.parametrize("options", [{}, {"game": "d12"}, {"outcomes": 12}])
def test_sums_of_two_dice_are_not_a_biased_d12(options):
    sums = np.random.default_rng(0).integers(1, 7, (900, 2)).sum(axis=1)
    tally = (
        bf.Tally.from_sequence(sums, **options)
        if options
        else {x: (sums == x).sum() for x in range(2, 13)}
    )
    found = bf.check(tally)
    assert (found.verdict, found.withheld, found.hot) == ("withheld", True, ())
    assert 'game="2d6"' in found.summary
    assert bf.check(bf.Tally.from_sequence(sums, game="2d6")).verdict == "too early"


def test_a_log_is_checked_for_change():
    found = bf.check(bf.example("same_side_over_time"))
    assert found.change.trial == 3000
    assert "changed near trial 3,000" in " ".join(found.warnings)


def test_several_devices_come_worst_first_and_are_compared():
    counts = {"new": [20, 22], "good": [5010, 4990], "bent": [700, 300], "slight": [51_000, 49_000]}
    found = bf.check(counts)
    assert list(found.devices) == ["bent", "slight", "new", "good"]
    assert found.p_alike == pytest.approx(
        stats.chi2_contingency(list(counts.values())).pvalue, rel=1e-9, abs=0
    )
    assert found.differ
    assert not bf.check([[52, 48], [49, 51]]).differ


def test_the_command_tells_one_device_from_several(run, tmp_path):
    rng = np.random.default_rng(0)
    rows = [f"d{size},{roll}" for size in (4, 20) for roll in rng.integers(1, size + 1, 400)]
    (tmp_path / "set.csv").write_text("\n".join(["die,roll", *rows]))
    done = run("check", tmp_path / "set.csv", "--json", "--report", tmp_path / "set.html")
    assert {row["device"]: row["trials"] for row in done.json["devices"]} == {"d4": 400, "d20": 400}
    assert "too early" in (tmp_path / "set.html").read_text(encoding="utf-8")
    assert run("check", "example:same_side_over_time", "--json").json["trials"] == 15_000
    assert run("check", "--counts", "140,110", "--tolerance", "25%").out.startswith("FAIR ENOUGH")


def test_the_plot_has_the_tolerance_as_a_band():
    ax = bf.plot.deviations(bf.check([600, 400], tolerance=0.2))
    assert ax.lines[0].get_ydata() == pytest.approx([0.2, -0.2])
    assert (ax.patches[0].get_y(), ax.patches[0].get_height()) == pytest.approx((-0.2, 0.4))


def test_other_questions_point_here(run):
    assert "bayesfoa check" in run("decide", "--counts", "140,110").err
    plan = run("plan", "--theta", 0.5, "--odds", 2).out
    assert plan.startswith("No watching is needed")
    assert "bayesfoa check" in " ".join(plan.split())


@pytest.mark.parametrize(
    ("options", "why"),
    [
        ({"prior": "fair"}, "allows no bias"),
        ({"prior": "changing"}, "by itself"),
        ({"tolerance": 10}, "below 1"),
    ],
)
def test_refusals(options, why):
    with pytest.raises(bf.InputError, match=why):
        bf.check(bf.read_tally(io.StringIO("HTTH")), **options)
