"""What the tests in this folder share."""

from orgbalt_geo.inputs.formats import features, openers
from orgbalt_geo.keys.layers import Layer
from tests.inputs.support import TABLE

LATVIAN = TABLE.assign(
    species=["Priede", "bērzs ", "E"],
    site_index=["II", "Ia", "I"],
    site_type=["lāns", "Šaurlapju kūdrenis", "vēris"],
)


def opened(path, scratch, **keys):
    (source,) = openers.open_layer(Layer(path=path, **keys), scratch / ".scratch", geometry=None)
    return source


def cells_of(path, scratch, **keys):
    source = opened(path, scratch, **keys)
    return features.read(source, source.columns).cells
