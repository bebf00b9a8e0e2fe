"""The one declaration of each physical parameter beyond the masses and the charge.

The C request's last members, the keywords and help() of every waveform function, and what the
three clients pass on all follow from the class `Parameters`.
"""

from collections.abc import Mapping
from typing import Annotated, Any, NamedTuple, TypedDict

YES_OR_NO = {True: 1, False: 2, None: 0}  # as C numbers them; None leaves it to the model


class Parameter(NamedTuple):
    """What there is to know of a parameter besides its name and type."""

    about: str  # for help()
    default: Any  # it must be what C means by a zero
    # "plunge" and "imr" are our models, "dressing" is the ratio of two IMR modes, and "baseline"
    # is the model of LAL that the ratio multiplies.
    read_by: tuple[str, ...]
    choices: Mapping[Any, int] | None = None  # each value and its enum in C; None for a number
    changes_orbit: bool = True
    swaps_with: str | None = None  # the same property of the other body
    sampled_as: str | None = None  # bilby's name, if bilby may sample it


def _of_baseline(about: str, swaps_with: str, sampled_as: str | None = None) -> Parameter:
    return Parameter(about, 0.0, ("baseline",), swaps_with=swaps_with, sampled_as=sampled_as)


class Parameters(TypedDict, total=False):
    """In the order of plunge_request, which has a member for each that the C library reads."""

    stress: Annotated[
        bool | None,
        Parameter(
            about="whether the waves of the scalar field's stress-energy are included. By default "
            "the IMR model has them if its table does, and the plunge model does not",
            default=None,
            read_by=("plunge", "imr"),
            choices=YES_OR_NO,
            changes_orbit=False,
        ),
    ]
    spin1z: Annotated[
        float,
        Parameter(
            about="the first body's dimensionless spin, along the orbital angular momentum",
            default=0.0,
            read_by=("imr", "dressing", "baseline"),
            swaps_with="spin2z",
            sampled_as="chi_1",
        ),
    ]
    spin2z: Annotated[
        float,
        Parameter(
            about="the same for the second body",
            default=0.0,
            read_by=("imr", "dressing", "baseline"),
            swaps_with="spin1z",
            sampled_as="chi_2",
        ),
    ]
    remnant: Annotated[
        bool | None,
        Parameter(
            about="whether the modes ring as the remnant does, and have their factors of order nu. "
            "By default they do",
            default=None,
            read_by=("imr",),
            choices=YES_OR_NO,
        ),
    ]
    charge_squared: Annotated[
        float,
        Parameter(
            about="in place of the charge. It may be negative, so that GR lies inside a prior",
            default=0.0,
            read_by=("plunge", "imr", "dressing"),
        ),
    ]
    forces: Annotated[
        bool | None,
        Parameter(
            about="False gives GR alone, without even the table's forces that need no charge",
            default=None,
            read_by=("imr",),
            choices=YES_OR_NO,
        ),
    ]
    primary_charge: Annotated[
        float,
        Parameter(
            about="the heavier body's own charge, from `gauss_bonnet_parameters`. The lighter then "
            "has charge + primary_charge. Only the dressing has its terms; plunge's own models "
            "leave them out, and warn where they matter",
            default=0.0,
            read_by=("plunge", "imr", "dressing"),
        ),
    ]
    gr_order: Annotated[
        int | None,
        Parameter(
            about="2 gives the plunge model gravity's waves at second order in the mass ratio, in "
            "the modes of `Table.second_order_modes`, and no trajectory. Its default is 1. The IMR "
            "model has the order of its table, and refuses another",
            default=None,
            read_by=("plunge", "imr"),
            choices={1: 1, 2: 2, None: 0},
        ),
    ]
    spin1x: Annotated[float, _of_baseline("the first body's spin along x, as in LAL", "spin2x")]
    spin1y: Annotated[float, _of_baseline("the first body's spin along y, as in LAL", "spin2y")]
    spin2x: Annotated[float, _of_baseline("the second body's spin along x, as in LAL", "spin1x")]
    spin2y: Annotated[float, _of_baseline("the second body's spin along y, as in LAL", "spin1y")]
    lambda1: Annotated[
        float, _of_baseline("the first body's tidal deformability", "lambda2", "lambda_1")
    ]
    lambda2: Annotated[
        float, _of_baseline("the second body's tidal deformability", "lambda1", "lambda_2")
    ]


PARAMETERS: dict[str, Parameter] = {
    name: annotation.__metadata__[0] for name, annotation in Parameters.__annotations__.items()
}
