import pytest

from trustgraph import UnavailableError, locations


def test_a_home_that_cannot_be_found_is_an_error_that_names_the_variable(monkeypatch):
    monkeypatch.setenv("TRUSTGRAPH_CACHE", "~no-such-user/cache")
    with pytest.raises(UnavailableError, match=r"no home folder\. Set TRUSTGRAPH_CACHE"):
        locations.cache()
