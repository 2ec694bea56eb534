"""Print libcbm's stand-years a second, without spin-up. Runs in an environment of its own."""

import time
from pathlib import Path

import numpy as np
from libcbm import resources
from libcbm.input.sit import sit_cbm_factory
from libcbm.model.cbm import cbm_simulator
from libcbm.storage import series

STANDS, YEARS = 20_000, 100


def main() -> None:
    tutorial = Path(resources.get_test_resources_dir(), "cbm3_tutorial2", "sit_config.json")
    sit = sit_cbm_factory.load_sit(str(tutorial))
    classifiers, inventory = sit_cbm_factory.initialize_inventory(sit)
    rows = series.from_numpy("", np.arange(STANDS) % inventory.n_rows)
    reported = []
    with sit_cbm_factory.initialize_cbm(sit) as cbm:
        cbm_simulator.simulate(
            cbm,
            YEARS,
            classifiers.take(rows),
            inventory.take(rows),
            reporting_func=lambda *_: reported.append(time.process_time()),
        )
    print(STANDS * YEARS / (reported[-1] - reported[0]))


if __name__ == "__main__":
    main()
