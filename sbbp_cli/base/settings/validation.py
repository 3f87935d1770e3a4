"""The base of every settings model, which forgives spelling and is strict about meaning, and the types of values."""

import math
import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    TypeAdapter,
    ValidationError,
    model_validator,
)
from pydantic_core import ErrorDetails, core_schema

from sbbp_cli.base.errors import MissingKey, ParameterError, UnknownKey, suggest

M = TypeVar("M", bound=BaseModel)
COMMA_NUMBER = re.compile(r"[-+]?\d+,\d+([eE][-+]?\d+)?")


@lru_cache(maxsize=2**12)
def canonical(word: str) -> str:
    """Keys and kinds ignore letter case and read `-` as `_`."""
    return word.strip().lower().replace("-", "_")


def one_of(word: Any, known: Any, what: str = "value") -> str:
    """`word` as it is spelt in `known`."""
    for name in known:
        if canonical(str(word)) == canonical(name):
            return str(name)
    raise ValueError(f"unknown {what} '{word}'; {suggest(canonical(str(word)), known)}")


def _as_typed(value: Any) -> Any:
    """A label such as 1e3 or 0.50 is text: take back the spelling that the YAML reader kept."""
    return getattr(value, "text", str(value)) if isinstance(value, int | float) else value


def _as_list(value: Any) -> Any:
    return [value] if isinstance(value, str | int | float) else value


Text = Annotated[str, BeforeValidator(_as_typed)]
Label = Annotated[str, Field(min_length=1, max_length=200), BeforeValidator(_as_typed)]
Positive = Annotated[float, Field(gt=0)]
NonNegative = Annotated[float, Field(ge=0)]
Share = Annotated[float, Field(ge=0, le=1)]
Count = Annotated[int, Field(ge=1, le=10**15)]
Amount = Annotated[int, Field(ge=0, le=10**15)]
Shape = Annotated[list[Count], Field(min_length=2, max_length=2)]
Bound = Annotated[float, Field(allow_inf_nan=True)]


class OneOrMany:
    """Marks a list that may be written as its only item."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> Any:
        return core_schema.no_info_before_validator_function(_as_list, handler(source))

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> Any:
        many = handler(schema)
        return {"anyOf": [many, many["items"]]}


def _words(annotation: Any) -> tuple[str, ...]:
    """The choices of a `Literal[...]` or `Literal[...] | None` field."""
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    options = [option for option in get_args(annotation) if option is not type(None)]
    return _words(options[0]) if len(options) == 1 and get_origin(annotation) is not list else ()


class Model(BaseModel):
    """Keys that are checked when they are read, and cannot change afterwards."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    @classmethod
    def further_keys(cls) -> dict[str, Any]:
        """Those that are no fields, with their types. They may change while the program runs."""
        return {}

    @model_validator(mode="before")
    @classmethod
    def _respell(cls, data: Any) -> Any:
        if not isinstance(data, Mapping):
            return data
        fields = cls.model_fields
        clean = {}
        for key, value in data.items():
            try:
                name = key if key in fields else one_of(key, [*fields, *cls.further_keys()], "key")
            except ValueError as error:
                raise UnknownKey(str(key), str(error)) from None
            try:
                if isinstance(value, float) and math.isnan(value):
                    raise ValueError("is NaN; give a number")
                if name not in fields:
                    clean[name] = TypeAdapter(cls.further_keys()[name]).validate_python(value)
                    continue
                words = _words(fields[name].annotation) if isinstance(value, str) else ()
                clean[name] = one_of(value, words) if words else value
            except ValidationError as error:
                raise ParameterError(str(key), _explain(error.errors()[0]).reason) from None
            except ValueError as error:
                raise ParameterError(str(key), str(error)) from None
        return clean


def validate(model: type[M], data: Any, context: Any = None) -> M:
    """Build `model`, or raise the first mistake as a ParameterError."""
    try:
        return model.model_validate(data, context=context)
    except ValidationError as error:
        raise _explain(error.errors()[0]) from None


def _explain(error: ErrorDetails) -> ParameterError:
    path = [str(step) for step in error["loc"]]
    cause = error.get("ctx", {}).get("error")
    given = error["input"]
    if isinstance(cause, ParameterError):
        return cause.at(".".join(filter(None, [*path, cause.key])))
    if error["type"] == "missing":
        return MissingKey(".".join(path), "is required", "add it")
    if isinstance(given, str) and COMMA_NUMBER.fullmatch(given):
        reason = comma_advice(given)
    elif cause is not None:
        reason = str(cause)
    elif error["type"] in ("int_parsing_size", "less_than_equal") and isinstance(given, int | float):
        reason = f"should be at most {error.get('ctx', {}).get('le', 10**15):g}, not {_show(given)}"
    elif error["type"] in ("model_type", "dict_type"):
        reason = f"should be a mapping of keys to values, such as {{key: value}}, not {_show(given)}"
    elif error["type"] == "string_type" and isinstance(given, dict | list):
        reason = f"should be text, not {_show(given)}; put quotes around a text that has a colon or brackets"
    elif error["type"] in ("too_short", "too_long"):
        reason = error["msg"].partition(" ")[2].replace(" after validation", "")
    else:
        reason = f"{error['msg'].partition(' ')[2].partition(', ')[0]}, not {_show(given)}"
    return ParameterError(".".join(filter(None, path)), reason)


def comma_advice(number: str) -> str:
    point = number.replace(",", ".")
    listed = number.replace(",", ", ")
    return f"'{number}' has a decimal comma; write {point}, with no thousands separator, or for a list [{listed}]"


def _show(value: Any) -> str:
    text = "an empty value" if value is None else getattr(value, "text", None) or repr(value)
    return text if len(text) <= 60 else text[:57] + "..."


def _safe(name: str) -> str:
    """A name becomes a folder directly inside the output folder."""
    if name.startswith(".") or any(c in "/\\" or not c.isprintable() for c in name) or not name.strip():
        raise ValueError(f"{name!r} would not stay a folder inside the output folder; drop slashes and leading dots")
    if len(name.encode()) > 200 or name.lower() in ("claims.csv", "report.md", "report.html"):
        raise ValueError(f"{name!r} is too long or is the name of a report file; choose another")
    return name


FolderName = Annotated[Label, AfterValidator(_safe)]
Labels = Annotated[list[Label], OneOrMany]
