"""Freeze a run in one zip file, and run that again. `outputs/packs.py` has the format."""
