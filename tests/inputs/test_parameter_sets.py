"""Which files of a parameter folder are read."""

from orgbalt_geo.inputs import parameter_sets
from tests.support import refusal


def test_a_table_saved_as_text_counts_and_notes_do_not(tmp_path):
    (tmp_path / "set.yaml").write_text("extends: orgbalt-2024")
    (tmp_path / "notes.txt").write_text("Changed for the permit.")
    table = tmp_path / "constants.txt"
    table.write_text("name\tvalue\nwood_carbon_share\t0.48\n", encoding="utf-16")
    constants = parameter_sets.load(tmp_path).tables["constants"]
    assert constants.loc["wood_carbon_share", "value"] == 0.48
    table.rename(tmp_path / "constants.csv.txt")
    assert "would have no effect" in refusal(parameter_sets.load, tmp_path)
