"""How a job file's keys are declared, and the kinds of value that they take."""

import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from types import EllipsisType
from typing import Annotated, Any, Literal, NamedTuple, TypeVar, cast, get_args

import pandas as pd
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainSerializer,
    PlainValidator,
    ValidationInfo,
    model_validator,
)

from orgbalt_geo.common import limits, text
from orgbalt_geo.common.i18n import LANGUAGES, tr
from orgbalt_geo.model.forest import BiomassMethod
from orgbalt_geo.model.soil import SoilCounting
from orgbalt_geo.parameters.sets import built_in_name

T = TypeVar("T")
REQUIRED = ...  # in place of a default


def _decimal(value: Any) -> Any:
    if isinstance(value, str):
        parsed, bad = text.numbers(pd.Series([value], dtype=object), {"."})
        return value if bad[0] else float(parsed[0])
    return value


def _path(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | Path) or not str(value).strip():
        raise ValueError(tr("expected the path of a file"))
    if re.search(r"[\x00-\x1f]", str(value)) or max(map(len, Path(value).parts), default=0) > 250:
        raise ValueError(tr("this is not a usable path"))
    folder = (info.context or {}).get("folder", Path.cwd())
    return Path(folder, str(value).strip().replace("\\", "/"))


def _data(value: Any, info: ValidationInfo) -> Path | pd.DataFrame:
    return value if isinstance(value, pd.DataFrame) else _path(value, info)


def _written(data: Path | pd.DataFrame) -> Any:
    if isinstance(data, Path):
        return str(data)
    return data.map(text.label).to_dict("records") if data.attrs.get("inline") else "<data frame>"


def _parameter_set(value: Any, info: ValidationInfo) -> str:
    return built_in_name(value) or str(_path(value, info))


def one_or_more(value: Any) -> Any:
    if value is None:
        return []
    return list(value) if isinstance(value, list | tuple) else [value]


def _text(value: Any) -> Any:
    return text.label(value) if isinstance(value, int | float) else value


def _language(name: str) -> str:
    if name not in LANGUAGES:
        *some, last = map(repr, LANGUAGES)
        raise ValueError(tr("it must be {some} or {last}", some=", ".join(some), last=last))
    return name


def _keyword(value: Any) -> Any:
    return text.key(value) if isinstance(value, str) else value


Keyword = Annotated[T, BeforeValidator(_keyword)]  # in any letter case and spacing
Several = Annotated[list[T], BeforeValidator(one_or_more)]  # a list, or one item alone
Text = Annotated[str, BeforeValidator(_text)]
Words = Several[Keyword[Text]]
Number = Annotated[float, Field(allow_inf_nan=False), BeforeValidator(_decimal)]
Share = Annotated[Number, Field(ge=0, le=1)]
Positive = Annotated[Number, Field(gt=0, le=1e9)]
Amount = Annotated[Number, Field(ge=0, le=1e12)]
Year = Annotated[int, Field(ge=1900, le=2500)]
Years = Annotated[int, Field(ge=1, le=limits.YEARS)]
File = Annotated[Path, BeforeValidator(_path)]
Data = Annotated[Any, PlainValidator(_data), PlainSerializer(_written)]
Gwp = Annotated[Literal["AR4", "AR5", "AR6"], BeforeValidator(lambda v: str(v).strip().upper())]
ClimateZone = Keyword[Literal["temperate", "boreal"]]
LivingBiomass = Keyword[BiomassMethod]
OrganicSoil = Keyword[SoilCounting]
Language = Keyword[Annotated[str, AfterValidator(_language)]]
ParameterSetName = Annotated[str, BeforeValidator(_parameter_set)]


class Section(BaseModel):
    """A part of a job file. Keys may come in any letter case."""

    model_config = ConfigDict(extra="forbid", validate_assignment=True, defer_build=True)

    @classmethod
    def short_form(cls, value: Any) -> Any:
        return value

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, value: Any) -> Any:
        if not isinstance(value, dict | Section):
            value = cls.short_form(value)
        if not isinstance(value, dict):
            return value
        tidy = {text.key(name): item for name, item in value.items()}
        if len(tidy) < len(value):
            raise ValueError(tr("a key is given twice, in different spellings"))
        return tidy


def sections_in(annotation: object) -> Iterator[type[Section]]:
    """The kinds of section that a key of this type can hold."""
    if (
        isinstance(annotation, type)
        and not get_args(annotation)
        and issubclass(annotation, Section)
    ):
        yield annotation
    for part in get_args(annotation):
        yield from sections_in(part)


class Key(NamedTuple):
    """A key as users see it. Labels are always translated; mark other texts that `init` shows."""

    description: str = ""  # one line, for docs/keys.md and the comments of `init`
    label: str = ""  # the report lists the keys that have one, which are those that bear on figures
    unit: str = ""
    value_labels: Mapping[str, str] = {}  # for the report too
    example: str = ""  # in YAML


def key(default: T | EllipsisType, description: str, **texts: Any) -> T:
    """The field that declares a key of a section. `texts` are the other parts of its `Key`."""
    return cast(T, Field(default, json_schema_extra=Key(description, **texts)._asdict()))


def key_like(section: type[Section], name: str, default: T) -> T:
    """The field of another section's key, with a default of its own."""
    return key(default, **key_of(section, name)._asdict())


def key_of(section: type[Section], name: str) -> Key:
    """The declaration of one of a section's keys; an empty one if it has none."""
    return Key(**cast(dict[str, Any], section.model_fields[name].json_schema_extra or {}))


def as_yaml(value: object) -> str:
    """A key's default as it is typed in a job file. A section shows the keys that have one."""
    if isinstance(value, Section):
        pairs = [f"{name}: {shown}" for name, one in value if (shown := as_yaml(one))]
        return f"{{{', '.join(pairs)}}}" if pairs else ""
    if value in (None, [], {}):
        return ""
    if isinstance(value, list):
        return f"[{', '.join(map(as_yaml, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value)
