"""What a permit asks for: areas by property and group, the fee, and whose rules apply."""
