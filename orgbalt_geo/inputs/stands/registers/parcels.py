"""Latvia's declared farm parcels. They carry no soil, which a site layer must give."""

from orgbalt_geo.common.problems import NOTE, WARNING, Kind
from orgbalt_geo.inputs.formats.sources import Source
from orgbalt_geo.inputs.stands.column_maps import ColumnMap
from orgbalt_geo.inputs.stands.registers.register import Register, RegisterLayer
from orgbalt_geo.inputs.stands.vocabulary import code_lists

# By the value of "note" in codes/parcels.csv.
NOTES = {
    "sown_grass": Kind(NOTE, "Parcels of sown grass or fodder legumes count as grassland"),
    "idle": Kind(NOTE, "Parcels that lie fallow or get no support count as cropland"),
    "woody": Kind(
        WARNING,
        "Orchards, berry bushes, nurseries and coppice count as cropland, without their wood",
        "If the wood matters, give them as stands with trees in an earlier layer.",
    ),
}


def recognise(source: Source) -> bool:
    return bool(source.column("product_code"))


def column_map(layer: RegisterLayer) -> ColumnMap:
    crop = layer.renamed.get("land_use") or layer.source.required("product_code")
    parcel_id = layer.source.column("parcel_id")
    codes = code_lists("parcels")
    return ColumnMap(
        register="parcels",
        columns={"land_use": crop, "assumed_management": crop},
        codes=codes,
        land_code_notes={code: NOTES[name] for code, name in codes["note"].items()},
        id_columns=[parcel_id] if parcel_id else [],
    )


REGISTER = Register("parcels", recognise, column_map)
