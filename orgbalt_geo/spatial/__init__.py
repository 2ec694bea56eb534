"""Geometry with no files: coordinate systems, true areas, repair and overlay."""
