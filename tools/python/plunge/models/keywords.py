"""What the waveform functions do with the keywords that binding/parameters.py declares."""

import inspect
import textwrap
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import numpy as np

from ..binding.parameters import PARAMETERS, Parameter, Parameters

Function = TypeVar("Function", bound=Callable[..., Any])

# A dressed model has two parts, and takes the parameters of both.
_PARTS = {"dressed": ("dressing", "baseline")}


def read_by(model: str) -> dict[str, Parameter]:
    """The parameters that a model, or one part of a dressed model, reads."""
    parts = _PARTS.get(model, (model,))
    return {
        name: one for name, one in PARAMETERS.items() if any(part in one.read_by for part in parts)
    }


def not_a_choice(name: str, value: object, choices: Iterable[object]) -> ValueError:
    *others, last = (f'"{one}"' if isinstance(one, str) else str(one) for one in choices)
    return ValueError(f"{name} is {', '.join(others)} or {last}, not {value!r}")


_WORDS = {
    "true": True,
    "yes": True,
    "1": True,
    "false": False,
    "no": False,
    "0": False,
    "none": None,
}


def switch(name: str, value: Any, choices: Iterable[object] = (True, False, None)) -> Any:
    """A client's settings may come from a file, as text."""
    if not isinstance(value, str):
        return value
    words = _WORDS | {str(one).lower(): one for one in choices}
    if value.strip().lower() not in words:
        raise not_a_choice(name, value, choices)
    return words[value.strip().lower()]


def real(name: str, value: Any) -> float:
    """NumPy and ctypes would drop an imaginary part."""
    if isinstance(value, complex | np.complexfloating):
        raise ValueError(f"{name} = {value} is not real; for a negative square use charge_squared")
    return float(value)


def checked(model: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords that differ from their defaults. One that the model would ignore is refused."""
    changed = {}
    for name, value in given.items():
        if (declared := PARAMETERS.get(name)) is None:
            raise TypeError(f"got an unexpected keyword argument {name!r}")
        if declared.choices is None:
            value = real(name, value)
        elif (value := switch(name, value, declared.choices)) not in declared.choices:
            raise not_a_choice(name, value, declared.choices)
        if value == declared.default:
            continue
        if not any(part in declared.read_by for part in _PARTS.get(model, (model,))):
            raise ValueError(f"the {model} model takes no {name}, but was given {value}")
        changed[name] = value
    return changed


def with_bodies_swapped(given: Mapping[str, Any]) -> dict[str, Any]:
    """The same binary, with the first body called the second."""
    return {
        (name in PARAMETERS and PARAMETERS[name].swaps_with) or name: value
        for name, value in given.items()
    }


def shows_parameters_of(*models: str) -> Callable[[Function], Function]:
    """Spell out a function's `**parameters` in its signature and docstring, for help().

    The function is not wrapped, so a call costs no more.
    """
    shown = {name: one for model in models for name, one in read_by(model).items()}
    types = {name: Parameters.__annotations__[name].__origin__ for name in shown}
    keywords = [
        inspect.Parameter(
            name, inspect.Parameter.KEYWORD_ONLY, default=one.default, annotation=types[name]
        )
        for name, one in shown.items()
    ]
    paragraphs = [textwrap.fill(f"`{name}`: {one.about}.", 96) for name, one in shown.items()]

    def spell_out(function: Any) -> Any:
        signature = inspect.signature(function)
        *others, _ = signature.parameters.values()
        function.__signature__ = signature.replace(parameters=[*others, *keywords])
        del function.__annotations__["parameters"]
        function.__annotations__ |= types
        function.__doc__ = "\n\n".join([inspect.cleandoc(function.__doc__ or ""), *paragraphs])
        return function

    return spell_out
