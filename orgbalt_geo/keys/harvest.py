"""The key `harvest`: how much is felled."""

from typing import Annotated, Any, Literal, Self

from pydantic import (
    PlainSerializer,
    PlainValidator,
    TypeAdapter,
    ValidationError,
    field_validator,
    model_validator,
)

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.i18n import gettext_noop, tr
from orgbalt_geo.keys.values import Number, Section, Year, key

FORMS = gettext_noop(
    "write true, false, when_ripe, a volume such as {m3_per_year: 15000000}, or a share such as "
    "{share_of_increment: 0.7}"
)


def _volume(value: Any) -> float:
    try:
        m3: float = TypeAdapter(Number).validate_python(value)
    except ValidationError:
        raise ValueError(tr("it must be cubic metres with no unit, such as 15000000")) from None
    if isinstance(value, bool) or not 0 <= m3 <= limits.HARVEST_M3:
        raise ValueError(
            tr("it must be cubic metres, from 0 to {limit:,}", limit=limits.HARVEST_M3)
        )
    return m3


def _year(value: Any) -> int:
    try:
        return TypeAdapter(Year).validate_python(value)
    except ValidationError:
        raise ValueError(
            tr('"{value}" is not a calendar year, such as 2030', value=value)
        ) from None


def _volumes(value: Any) -> float | dict[int, float]:
    if isinstance(value, dict) and value:
        return dict(sorted((_year(year), _volume(m3)) for year, m3 in value.items()))
    return _volume(value)


Volumes = Annotated[float | dict[int, float], PlainValidator(_volumes), PlainSerializer(_volumes)]


class HarvestTarget(Section):
    """What the whole job fells in a year, thinnings included."""

    m3_per_year: Volumes | None = key(
        None, "One volume, or volumes by calendar year.", unit="m3/yr"
    )
    share_of_increment: Number | None = key(
        None, "The part of each year's increment that is felled."
    )

    @field_validator("share_of_increment")
    @classmethod
    def _a_share(cls, share: float | None) -> float | None:
        if share is not None and not 0 <= share <= limits.HARVEST_SHARE:
            raise ValueError(
                tr(
                    "it must be a share from 0 to {limit}, such as 0.7 for 70%",
                    limit=limits.HARVEST_SHARE,
                )
            )
        return share

    @model_validator(mode="after")
    def _one_of_them(self) -> Self:
        if (self.m3_per_year is None) == (self.share_of_increment is None):
            raise ValueError(tr('give either "m3_per_year" or "share_of_increment"'))
        return self


HarvestRule = bool | Literal["when_ripe"] | HarvestTarget


def _rule(value: Any) -> HarvestRule:
    if isinstance(value, dict) and value and all(str(key).isdigit() for key in value):
        value = {"m3_per_year": value}
    if isinstance(value, dict | HarvestTarget):
        return HarvestTarget.model_validate(value)
    if isinstance(value, str) and text.key(value) == "when_ripe":
        return "when_ripe"
    try:
        return TypeAdapter(bool).validate_python(value)
    except ValidationError:
        raise ValueError(tr(FORMS)) from None


def _written(rule: HarvestRule) -> object:
    return rule.model_dump(exclude_none=True) if isinstance(rule, HarvestTarget) else rule


Harvest = Annotated[HarvestRule, PlainValidator(_rule), PlainSerializer(_written)]
