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
from orgbalt_geo.keys.values import Data, Key, Keyword, Section, Several, Text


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
    path: Annotated[
        Data,
        Key("The file, archive, folder or pattern. It may stand alone in place of all these keys."),
    ]
    layer: Annotated[Text | None, Key("Which layer or sheet of the file is read.")] = None
    crs: Annotated[Text | None, Key("The coordinate system, such as EPSG:3059.")] = None
    encoding: Annotated[
        Annotated[str, AfterValidator(_encoding)] | None,
        Key("The encoding of its text, such as windows-1257."),
    ] = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"path": value}


class DrawnLayer(Layer):
    """A layer that may be a planner's drawing."""

    leave_out: Annotated[
        list[Text], Several, Key("The layers, folders, blocks or placemarks to ignore.")
    ] = []
    outermost: Annotated[
        bool, Key("Whether a shape around other shapes is ground to be counted, and no boundary.")
    ] = False


class PeatDepth(DrawnLayer):
    """Probe points, polygons or a raster."""

    column: Annotated[Text | None, Key("The column of depths.")] = None
    unit: Annotated[
        Annotated[Literal["m", "dm", "cm", "mm"], Keyword] | None, Key("The unit of the depths.")
    ] = None


class Join(Layer):
    on: Annotated[Text, Key("The stands' column by which the table is joined.")] = "stand_id"
    table_on: Annotated[Text | None, Key("The table's column, if it is named otherwise.")] = None


class Site(Section):
    """What a site layer's class says about the ground. The values are checked when it is read."""

    soil: Annotated[Text | None, Key("Mineral or organic.")] = None
    water: Annotated[Text | None, Key("Dry, drained or wet.")] = None
    nutrients: Annotated[Text | None, Key("Rich or poor.")] = None
    site_type: Annotated[
        Text | None, Key("A forest type, in place of soil, water and nutrients.")
    ] = None
    land_use: Annotated[
        Text | None, Key("Forest, clearcut, grassland, cropland, wetland or settlement.")
    ] = None
    management: Annotated[Text | None, Key("A class of open land.")] = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if value is None else value


class StandLayer(Layer):
    register_name: Annotated[
        Annotated[str, Keyword] | None,
        Key("The register that the layer comes from, if it is not recognised."),
    ] = Field(default=None, alias="register")
    columns: Annotated[dict[Text, Text], Key("Columns under other names, as ours: yours.")] = {}
    codes: Annotated[dict[Text, dict[Text, Text]], Key("What your codes mean, by column.")] = {}
    defaults: Annotated[Site, Key("The site where nothing else gives it.")] = Site()
    table: Annotated[Join | None, Key("A table to join to the polygons.")] = None


def _one_or_a_list(value: Any, info: ValidationInfo) -> StandLayer | list[StandLayer]:
    """The form is chosen first, so that a mistake is reported once and not for each form."""
    if not isinstance(value, list | tuple):
        return StandLayer.model_validate(value, context=info.context)
    if not value:
        raise ValueError(tr("the list names no layer"))
    return TypeAdapter(list[StandLayer]).validate_python(value, context=info.context)


StandLayers = Annotated[StandLayer | list[StandLayer], BeforeValidator(_one_or_a_list)]


class SiteLayer(Layer):
    column: Annotated[Text | None, Key("The column of classes. A raster has none.")] = None
    classes: Annotated[dict[Text, Site], Key("The site of each class.")] = {}
    everywhere: Annotated[
        Site | None, Key("The site of all the layer's ground, in place of classes.")
    ] = None
    # None is as False, with a warning where it matters
    keep_stand_peat: Annotated[
        bool | None, Key("Whether a stand on peat keeps its own water regime and nutrients.")
    ] = None

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.everywhere and (self.column or self.classes):
            raise ValueError(tr('give either "everywhere" or "column" with "classes", not both'))
        return self


class GroupLayer(Layer):
    column: Annotated[Text | None, Key("The column that names the regions.")] = None


class GrowthTable(Layer):
    species: Annotated[Text, Key("The species that follows the table.")]
    water: Annotated[
        list[Annotated[Literal["dry", "drained", "wet"], Keyword]],
        Several,
        Key("The water regimes in which it does so."),
    ] = ["dry", "drained", "wet"]


class Rows(Layer):
    """A table or layer. A list of rows may also be written straight into the job file."""

    columns: Annotated[dict[Text, Text], Key("Columns under other names, as ours: yours.")] = {}

    @classmethod
    def short_form(cls, value: Any) -> Any:
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            value = pd.DataFrame(value, dtype=object)
            value.attrs["inline"] = True
        return {"path": value}
