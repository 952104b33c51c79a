"""Each reading option is declared once, and reaches the readers from the command line."""

import pytest

from bayesfoa.reading import readers
from bayesfoa.reading.options import OPTIONS, FlagForm, flag_of

TYPED = {
    FlagForm.TEXT: (["2024-01-02"], "2024-01-02"),
    FlagForm.NUMBER: (["7"], 7),
    FlagForm.LIST: (["a,b"], ["a", "b"]),
    FlagForm.PAIRS: (["a=b"], {"a": "b"}),
    FlagForm.YES_OR_NO: ([], True),
}


@pytest.mark.parametrize("name", [name for name, option in OPTIONS.items() if option.form])
def test_a_flag_reaches_the_reader(name, run, monkeypatch):
    received = {}

    def read_tally(source, **options):
        received.update(options)
        raise SystemExit

    monkeypatch.setattr(readers, "read_tally", read_tally)
    typed, value = TYPED[OPTIONS[name].form]
    run("tally", "any.csv", flag_of(name), *typed)
    assert {key: x for key, x in received.items() if x is not None} == {name: value}
