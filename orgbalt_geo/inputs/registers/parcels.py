"""Latvia's declared farm parcels. They carry no soil, which a site layer must give."""

from orgbalt_geo.inputs.registers.mapping import Mapping, code_lists
from orgbalt_geo.inputs.sources import Source


def recognise(source: Source) -> bool:
    return bool(source.column("product_code"))


def mapping(source: Source, renamed: dict[str, str]) -> Mapping:
    crop = renamed.get("land_use") or source.required("product_code")
    ids = filter(None, [source.column("parcel_id")])
    return Mapping("parcels", {"land_use": crop}, code_lists("parcels"), id_columns=list(ids))
