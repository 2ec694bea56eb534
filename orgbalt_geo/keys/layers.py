"""How a job file names its layers and tables."""

import codecs
from typing import Annotated, Any, Literal, Self

import pandas as pd
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    TypeAdapter,
    ValidationInfo,
    model_validator,
)

from orgbalt_geo.common.errors import clip
from orgbalt_geo.common.i18n import tr
from orgbalt_geo.keys.values import REQUIRED, Data, Keyword, Section, Several, Text, key


def _encoding(name: str) -> str:
    try:
        b"".decode(name)
        "a".encode(name)
    except (LookupError, ValueError):
        raise ValueError(
            tr('"{name}" is not an encoding; try utf-8 or windows-1257', name=clip(name))
        ) from None
    return codecs.lookup(name).name


class Layer(Section):
    path: Data = key(
        REQUIRED,
        "The file, archive, folder or pattern. It may stand alone in place of all these keys.",
    )
    layer: Text | None = key(None, "Which layer or sheet of the file is read.")
    crs: Text | None = key(None, "The coordinate system, such as EPSG:3059.")
    encoding: Annotated[str, AfterValidator(_encoding)] | None = key(
        None, "The encoding of its text, such as windows-1257."
    )

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"path": value}


class DrawnLayer(Layer):
    """A layer that may be a planner's drawing."""

    leave_out: Several[Text] = key([], "The layers, folders, blocks or placemarks to ignore.")
    outermost: bool = key(
        False, "Whether a shape around other shapes is ground to be counted, and no boundary."
    )


class PeatDepth(DrawnLayer):
    """Probe points, polygons or a raster."""

    column: Text | None = key(None, "The column of depths.")
    unit: Keyword[Literal["m", "dm", "cm", "mm"]] | None = key(None, "The unit of the depths.")


class Join(Layer):
    on: Text = key("stand_id", "The stands' column by which the table is joined.")
    table_on: Text | None = key(None, "The table's column, if it is named otherwise.")


class Site(Section):
    """What a site layer's class says about the ground. The values are checked when it is read."""

    soil: Text | None = key(None, "Mineral or organic.")
    water: Text | None = key(None, "Dry, drained or wet.")
    nutrients: Text | None = key(None, "Rich or poor.")
    site_type: Text | None = key(None, "A forest type, in place of soil, water and nutrients.")
    land_use: Text | None = key(
        None, "Forest, clearcut, grassland, cropland, wetland or settlement."
    )
    management: Text | None = key(None, "A class of open land.")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if value is None else value


class StandLayer(Layer):
    register_name: Annotated[Keyword[str] | None, Field(alias="register")] = key(
        None, "The register that the layer comes from, if it is not recognised."
    )
    columns: dict[Text, Text] = key({}, "Columns under other names, as ours: yours.")
    codes: dict[Text, dict[Text, Text]] = key({}, "What your codes mean, by column.")
    defaults: Site = key(Site(), "The site where nothing else gives it.")
    table: Join | None = key(None, "A table to join to the polygons.")


def _one_or_a_list(value: Any, info: ValidationInfo) -> StandLayer | list[StandLayer]:
    """The form is chosen first, so that a mistake is reported once and not for each form."""
    if not isinstance(value, list | tuple):
        return StandLayer.model_validate(value, context=info.context)
    if not value:
        raise ValueError(tr("the list names no layer"))
    return TypeAdapter(list[StandLayer]).validate_python(value, context=info.context)


StandLayers = Annotated[StandLayer | list[StandLayer], BeforeValidator(_one_or_a_list)]


class SiteLayer(Layer):
    column: Text | None = key(None, "The column of classes. A raster has none.")
    classes: dict[Text, Site] = key({}, "The site of each class.")
    everywhere: Site | None = key(None, "The site of all the layer's ground, in place of classes.")
    # None is as False, with a warning where it matters
    keep_stand_peat: bool | None = key(
        None, "Whether a stand on peat keeps its own water regime and nutrients."
    )

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.everywhere and (self.column or self.classes):
            raise ValueError(tr('give either "everywhere" or "column" with "classes", not both'))
        return self


class GroupLayer(Layer):
    column: Text | None = key(None, "The column that names the regions.")


class GrowthTable(Layer):
    species: Text = key(REQUIRED, "The species that follows the table.")
    water: Several[Keyword[Literal["dry", "drained", "wet"]]] = key(
        ["dry", "drained", "wet"], "The water regimes in which it does so."
    )


class Rows(Layer):
    """A table or layer. A list of rows may also be written straight into the job file."""

    columns: dict[Text, Text] = key({}, "Columns under other names, as ours: yours.")

    @classmethod
    def short_form(cls, value: Any) -> Any:
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            value = pd.DataFrame(value, dtype=object)
            value.attrs["inline"] = True
        return {"path": value}
