"""The shortcuts that a likelihood takes, and the sources for which they fail."""

import warnings

from ..models.baselines import IN_PLANE
from ..models.sources import Source


def precesses(source: Source) -> bool:
    return bool(source.parameters.keys() & IN_PLANE)


def needs_one_harmonic(shortcut: str, source: Source, with_precession: bool) -> None:
    """Refuse a shortcut that takes a turn of the binary by phi to be a factor exp(2 i phi)."""
    if others := [mode for group in source.modes_by_m() for mode in group if mode[1] != 2]:
        raise ValueError(
            f"{shortcut} holds only for m = 2, and this model also has the modes {others}; do "
            "without it, or set mode_array to [(2, 2)]"
        )
    if with_precession:
        raise ValueError(f"{shortcut} does not hold with precession; do without it")


def fixed_distance(shortcut: str, what: str, remedy: str) -> ValueError:
    return ValueError(
        f"{shortcut} makes each waveform at one distance and rescales it, but with {what} the "
        f"distance also sets the redshift, and so the waveform's shape; do without it, or {remedy}"
    )


def warn_of_beats(source: Source, instead: str) -> None:
    """The clients' own relative binning is right at its fiducial point, so it is not refused."""
    if len(source.modes_by_m()) > 1:
        warnings.warn(
            "this relative binning cannot follow the beats of higher modes, and is wrong away from "
            f"its fiducial point; use {instead}, or set mode_array to [(2, 2)]",
            stacklevel=1,
        )
