"""The command line: app.py declares the commands, and the other modules carry them out."""

from orgbalt_geo.cli.app import main

__all__ = ["main"]
