"""With `--layout counts`, numbers with no labels count the outcomes in order."""

import pytest

from bayesfoa.common.errors import InputError
from tests.reading.helpers import read
from tests.reading.workbook_files import xlsx


@pytest.mark.parametrize(
    "content",
    [
        "[52, 0, 48, 61]",
        "[[52, 0, 48, 61]]",
        "52, 0, 48, 61",
        "52 0 48 61",
        "52\n0\n48\n61\n\n",
        "52\n\n0\n\n48\n\n61\n",
        pytest.param(xlsx([[52], [0], [48], [61]]), id="xlsx"),
    ],
)
def test_every_form_of_a_list(content):
    assert read(content, layout="counts") == {"1": 52, "2": 0, "3": 48, "4": 61}
    named = read(content, layout="counts", outcomes=["n", "e", "s", "w"])
    assert named == {"n": 52, "e": 0, "s": 48, "w": 61}


@pytest.mark.parametrize(
    ("content", "game", "cause"),
    [
        ("[52, 48, 61]", "d6", "3 counts for 6 outcomes"),
        ("[52, 48, 61, null]", None, "blank item"),
        ("52\n48\n\n61\n", None, "blank line"),
        ("52,,48,61", None, "empty"),
        ("52\n-3\n48\n", None, "line 2, '-3'"),
        pytest.param("5\n" * 3000, None, "limit of 1,000 outcomes", id="long"),
    ],
)
def test_a_list_that_does_not_fit_is_refused(content, game, cause):
    with pytest.raises(InputError, match=cause):
        read(content, layout="counts", game=game)
