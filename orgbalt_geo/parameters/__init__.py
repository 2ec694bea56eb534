"""Parameter sets: CSV files with units and sources, their loader, and the model's arrays."""
