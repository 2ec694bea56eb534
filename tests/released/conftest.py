import pytest

from tests.released.stored import RELEASES


@pytest.fixture(scope="module", params=RELEASES, ids=lambda release: release.commit)
def release(request):
    return request.param
