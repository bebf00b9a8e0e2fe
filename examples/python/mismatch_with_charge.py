"""The mismatch with the uncharged waveform against the charge, in Advanced LIGO, with PyCBC."""

from typing import Any

from pycbc.filter import optimized_match
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import get_td_waveform

import plunge

MASS1, MASS2, SAMPLE_RATE = 100.0, 20.0, 4096
UNIT = MASS1 * plunge.SOLAR_MASS_SECONDS


def h_plus(charge: float) -> Any:
    """One second of data. Every charge gets the same start and taper."""
    plus, _ = get_td_waveform(
        approximant="plunge",
        mass1=MASS1,
        mass2=MASS2,
        charge=charge,
        inclination=0.9,
        delta_t=1 / SAMPLE_RATE,
        f_lower=10,
        start_s=-45 * UNIT,
        taper_s=15 * UNIT,
    )
    plus.resize(SAMPLE_RATE)
    return plus


def main() -> None:
    noise = aLIGOZeroDetHighPower(SAMPLE_RATE // 2 + 1, 1.0, 10)
    uncharged = h_plus(0)
    print("charge,mismatch")
    for charge in (0.025, 0.05, 0.1, 0.2, 0.25):
        match, _ = optimized_match(
            h_plus(charge),
            uncharged,
            psd=noise,
            low_frequency_cutoff=10,
            high_frequency_cutoff=1500,
        )
        print(f"{charge},{1 - match:.3e}")


if __name__ == "__main__":
    main()
