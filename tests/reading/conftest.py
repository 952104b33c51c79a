import pytest

from bayesfoa.common.dialect import command_line


@pytest.fixture(autouse=True)
def messages_name_flags():
    """These tests follow remedies by their flags. `tests/test_dialect.py` has the keywords."""
    with command_line():
        yield
