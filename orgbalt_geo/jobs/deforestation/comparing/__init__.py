"""A run beside other runs: its earlier version, and neighbouring projects."""
