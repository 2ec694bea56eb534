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
from orgbalt_geo.keys.values import Data, Keyword, Section, Several, Text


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
    path: Data
    layer: Text | None = None
    crs: Text | None = None
    encoding: Annotated[str, AfterValidator(_encoding)] | None = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {"path": value}


class DrawnLayer(Layer):
    """A layer that may be a planner's drawing."""

    leave_out: Annotated[list[Text], Several] = []
    outermost: bool = False


class PeatDepth(DrawnLayer):
    """Probe points, polygons or a raster."""

    column: Text | None = None
    unit: Annotated[Literal["m", "dm", "cm", "mm"], Keyword] | None = None


class Join(Layer):
    on: Text = "stand_id"
    table_on: Text | None = None


class Site(Section):
    """What a site layer's class says about the ground. The values are checked when it is read."""

    soil: Text | None = None
    water: Text | None = None
    nutrients: Text | None = None
    site_type: Text | None = None
    land_use: Text | None = None
    management: Text | None = None

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return {} if value is None else value


class StandLayer(Layer):
    register_name: Annotated[str, Keyword] | None = Field(default=None, alias="register")
    columns: dict[Text, Text] = {}
    codes: dict[Text, dict[Text, Text]] = {}
    defaults: Site = Site()
    table: Join | None = None


def _one_or_a_list(value: Any, info: ValidationInfo) -> StandLayer | list[StandLayer]:
    """The form is settled first, so that a mistake is told once and not for each form."""
    if not isinstance(value, list | tuple):
        return StandLayer.model_validate(value, context=info.context)
    if not value:
        raise ValueError(tr("the list names no layer"))
    return TypeAdapter(list[StandLayer]).validate_python(value, context=info.context)


StandLayers = Annotated[StandLayer | list[StandLayer], BeforeValidator(_one_or_a_list)]


class SiteLayer(Layer):
    column: Text | None = None
    classes: dict[Text, Site] = {}
    everywhere: Site | None = None
    keep_stand_peat: bool | None = None  # None is as False, with a warning where it matters

    @model_validator(mode="after")
    def _one_way(self) -> Self:
        if self.everywhere and (self.column or self.classes):
            raise ValueError(tr('give either "everywhere" or "column" with "classes", not both'))
        return self


class GroupLayer(Layer):
    column: Text | None = None


class GrowthTable(Layer):
    species: Text
    water: Annotated[list[Annotated[Literal["dry", "drained", "wet"], Keyword]], Several] = [
        "dry",
        "drained",
        "wet",
    ]


class Rows(Layer):
    """A table or layer. A list of rows may also be written straight into the job file."""

    columns: dict[Text, Text] = {}

    @classmethod
    def short_form(cls, value: Any) -> Any:
        if isinstance(value, list) and value and all(isinstance(row, dict) for row in value):
            value = pd.DataFrame(value, dtype=object)
            value.attrs["inline"] = True
        return {"path": value}
