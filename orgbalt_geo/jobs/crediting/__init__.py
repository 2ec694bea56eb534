"""Carbon units from reforestation, after methodology 0010. A calculation, not a certification."""

from orgbalt_geo.jobs.crediting.units import check, run

__all__ = ["check", "run"]
