"""Geometry: coordinate systems, repair, overlay, rasters and footprints."""
