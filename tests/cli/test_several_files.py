"""Trials that several files share are counted once."""

import pytest

from tests.reading.helpers import DIE_COUNTS, DIE_ROLLS, lines


@pytest.mark.parametrize(
    ("parts", "trials"),
    [
        ([slice(0, 400), slice(200, 600)], 600),
        ([slice(200, 600), slice(0, 400)], 600),
        ([slice(0, 600), slice(100, 300)], 600),
        ([slice(100, 300), slice(0, 600)], 600),
        ([slice(0, 300), slice(250, 500), slice(450, 600)], 600),
        ([slice(0, 300), slice(298, 600)], 602),  # chance can explain two rolls
    ],
)
def test_trials_that_files_share_count_once(parts, trials, run, tmp_path):
    paths = [tmp_path / str(i) for i in range(len(parts))]
    for path, part in zip(paths, parts, strict=True):
        path.write_text(lines(DIE_ROLLS[part]))
    done = run("tally", *paths, "--json")
    assert done.json["trials"] == trials
    assert ("count once" in done.err) == (trials == 600)


def test_a_copy_of_a_table_of_counts_counts_once(run, tmp_path):
    for name in "ab":
        (tmp_path / name).write_text(lines(f"{face},{n}" for face, n in DIE_COUNTS.items()))
    assert run("tally", tmp_path / "a", tmp_path / "b", "--json").json["trials"] == 600
