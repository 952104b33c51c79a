import pytest

from bayesfoa.common.option_syntax import command_line


@pytest.fixture(autouse=True)
def messages_name_flags():
    """These tests follow remedies by their flags. `test_option_syntax.py` has the keywords."""
    with command_line():
        yield
