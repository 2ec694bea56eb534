"""Print the tables of docs/validation.md. Run: python -m benchmarks.measured DATA MIX"""

import argparse
from pathlib import Path

import pandas as pd

from benchmarks.measured import figure, growth, latvia, weighed
from benchmarks.measured.common import errors_by


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(2).to_string()}", flush=True)


def show_biomass(plots: pd.DataFrame) -> None:
    for quantity in ("above_t_ha", "roots_t_ha", "volume_m3_ha"):
        show(quantity, errors_by(weighed.compared(plots, quantity), "species", "size"))
    pairs = weighed.compared(weighed.by_volume(plots), "above_t_ha")
    show("above_t_ha, from the measured volume", errors_by(pairs, "species", "size"))


def show_growth(plots: pd.DataFrame) -> None:
    show("Growth of all pine, m3/ha/yr", errors_by(plots[plots["species"] == "pine"], "size"))
    for name, of_set in plots.groupby("data"):
        show(f"Growth of {name}, m3/ha/yr", errors_by(of_set, "size", "region"))
    print(f"\nTrees lost in the old spruce plots: {plots['trees_lost_ha'].abs().sum():g}")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.measured", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder that holds measured/ and national/")
    parser.add_argument("mix", type=Path, help="a CSV table of areas like Latvia's forest")
    parser.add_argument("--figure", type=Path, help="draw the plots in this image file")
    given = parser.parse_args()
    measured, national = given.data / "measured", given.data / "national"
    for path in (measured, national, given.mix):
        if not path.exists():
            parser.error(f"{path} does not exist. docs/validation.md lists the files.")

    weighed_plots, growth_plots = weighed.read_plots(measured), growth.all_plots(measured)
    show_biomass(weighed_plots)
    show_growth(growth_plots)
    if given.figure:
        above = weighed.compared(weighed_plots, "above_t_ha")
        figure.draw(above, growth_plots, given.figure)
    show("Old spruce, computed over measured, by assumed age", growth.spruce_readings(measured))
    show("Increment of a clear-cut in 60 years, m3/ha", growth.by_site_class())
    mix = pd.read_csv(given.mix)
    show("The mix beside Latvia, millions", latvia.national(national, mix))
    show("Gain of soil carbon, t C/ha/yr", latvia.soil(measured, mix))


if __name__ == "__main__":
    main()
