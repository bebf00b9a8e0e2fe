"""gr_order = 2: the plunge model with gravity's waves at second order."""

from ctypes import POINTER, byref, c_char_p, c_double

import numpy as np
import pytest
from scipy.integrate import quad

import plunge
from plunge.binding.library import call, library
from plunge.binding.structs import Variable
from support import TABLE

MODES = [(l, m) for l in range(2, 6) for m in range(1, l + 1)]
SECOND = {"gr_order": 2}


def geodesic_times(T):
    """The time from the peak at each T, from the geodesic of docs/physics.md."""

    def du_dT(T):
        x = np.tanh(T)
        return 36 * (1 + x**3) / (x * (1 + 2 * x**2)) ** 2

    at_peak = np.arctanh(np.sqrt(3 / plunge.trajectory(1, times=[0]).r[0] - 0.5))
    return np.array([quad(du_dT, at_peak, one)[0] for one in T])


def rows(*binary, modes=MODES, **settings):
    return np.array(list(plunge.modes(*binary, modes=modes, **settings)[1].values()))


def phasors(t):
    return np.exp(-1j * np.outer([m for _, m in MODES], plunge.trajectory(1, times=t).phi))


def table_with(variables):
    """The table without the second order, and some variables more."""
    table = plunge.Table(TABLE)
    for name, values in variables.items():
        axis = "T_second" if "H_" in name or "T_" in name else "mode_second"
        values = np.ascontiguousarray(values)
        variable = Variable(
            name=name.encode(),
            axes=(c_char_p * 2)(axis.encode()),
            length=len(values) if name == axis else 0,
            clock=2 if name == "T_second" else 0,
            is_complex=np.iscomplexobj(values),
            values=values.ctypes.data_as(POINTER(c_double)),
        )
        call(library.plunge_results_add, table._results, byref(variable))
    return table


@pytest.fixture(scope="module")
def scalar_as_gravity():
    """The variables of a second order that is the scalar force's change, at a fixed time."""
    T = np.geomspace(0.15, 12, 700)
    t, square = geodesic_times(T), 1e-8
    above, below = (rows(1, times=t, charge_squared=sign * square) for sign in (1, -1))
    H = (above - below) / (2 * square) / phasors(t)
    zeros = np.zeros(len(MODES), complex)
    return {
        "T_second": T,
        "mode_second": np.arange(len(MODES), dtype=float),
        "second_offset": zeros,
        "second_qnm_frequency_shift": zeros,
    } | {f"H_second_{l}_{m}": one for (l, m), one in zip(MODES, H, strict=True)}


def test_a_force_given_as_the_second_order_gives_the_waves_of_that_force(scalar_as_gravity):
    """The two are resummed in different ways, so they part at the next order."""
    table, t = table_with(scalar_as_gravity), np.linspace(-80, 70, 301)
    geodesic = rows(1, times=t)

    def gap(eps):
        as_force = rows(eps, 1, times=t) / eps
        as_gravity = rows(eps, times=t, table=table, **SECOND) / eps
        return (abs(as_gravity - as_force).max(1) / abs(as_force - geodesic).max(1)).max()

    assert gap(1e-6) < 2e-4
    assert gap(1e-4) / gap(1e-5) == pytest.approx(10, rel=0.1)


@pytest.mark.parametrize("name", ["H_second_2_2", "H_second_3_1", "second_offset"])
def test_results_that_lack_a_part_still_give_the_first_order(scalar_as_gravity, name):
    table = table_with({key: one for key, one in scalar_as_gravity.items() if key != name})
    assert table.second_order_modes == ()
    assert (rows(0.1, table=table, gr_order=1) == rows(0.1)).all()
    with pytest.raises(ValueError, match=f"cannot give gr_order = 2.*{name}"):
        plunge.modes(0.1, table=table, **SECOND)


def test_a_second_order_that_misses_the_merger_is_refused(scalar_as_gravity):
    late = scalar_as_gravity | {"T_second": scalar_as_gravity["T_second"] + 0.3}
    with pytest.raises(ValueError, match="does not cover the merger"):
        plunge.modes(0.1, table=table_with(late), **SECOND)
