from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def root():
    return Path(__file__).parents[3]


@pytest.fixture
def paper():
    releases = [9, 16, 15, 27, 6, 4, 26, 12, 3, 11]
    durations = [4, 1, 1, 2, 1, 1, 2, 4, 1, 1]
    deliveries = [26, 13, 22, 12, 28, 1, 5, 17, 20, 0]
    return list(zip(releases, durations, deliveries, strict=True))
