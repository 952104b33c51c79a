"""A command-line message names flags, and a Python message names keywords."""

import io
import pickle
import shlex

import pytest

import bayesfoa as bf
from bayesfoa.common.option_syntax import command_line, in_callers_syntax, shell_word


@pytest.mark.parametrize(
    ("written", "in_python"),
    [
        ("give `--game d6`.", 'give game="d6".'),
        ("give `--last 400`", "give last=400"),
        ("give `--slots 17=1,other=36`", 'give slots={"17": 1, "other": 36}'),
        ("try `--prior 'changing(worn, lasts=9)'`", 'try prior="changing(worn, lasts=9)"'),
        ("with `--ignore x,void`", 'with ignore=["x", "void"]'),
        ("with `--ignore ''`", 'with ignore=""'),
        ("Give --header or --no-header.", "Give header=True or header=False."),
        (
            "each outcome's --slots; a table's --table-min",
            "each outcome's slots=; a table's table_min=",
        ),
        ("--last must be whole", "last must be whole"),
        ("the label ' --game' is odd", "the label ' --game' is odd"),
    ],
)
def test_each_reader_sees_what_they_would_type(written, in_python):
    assert in_callers_syntax(written) == in_python
    with command_line():
        assert in_callers_syntax(written) == written.replace("`", "")


def test_the_same_refusal_in_both(run, tmp_path):
    (tmp_path / "rolls").write_text("1\n2\n4\n5\n")
    with pytest.raises(bf.InputError, match='give game="d6"') as refusal:
        bf.read_tally(tmp_path / "rolls")
    assert "--" not in str(pickle.loads(pickle.dumps(refusal.value))).partition(": ")[2]
    assert "give --game d6" in run("tally", tmp_path / "rolls").err
    assert (
        "--kelly-fraction must"
        in run("decide", "--counts", "1,2", "--odds", 2, "--kelly-fraction", 3).err
    )


def test_notes_name_keywords_in_python():
    notes = " ".join(bf.read_tally(io.StringIO("wins,trials\n5,9"), layout="successes").notes)
    assert "shares= or slots=" in notes


@pytest.mark.parametrize("word", ["d6", "6: 3 in a row", "", "Ann's die", r"C:\my data\a.csv"])
def test_a_word_to_copy_has_no_quotes_that_cmd_would_keep(word):
    assert shell_word(word) in (word, f'"{word}"')
    assert shlex.split(shell_word(word)) == [word]


@pytest.mark.parametrize(
    ("word", "for_windows"), [("$5 a", '"$5 a"'), ('6" die', '"6"" die"'), ("a b\\", r'"a b\\"')]
)
def test_a_word_that_no_quoting_suits_everywhere_suits_this_machine(word, for_windows, monkeypatch):
    monkeypatch.setattr("sys.platform", "linux")
    assert shell_word(word) == f"'{word}'"
    monkeypatch.setattr("sys.platform", "win32")
    assert shell_word(word) == for_windows
