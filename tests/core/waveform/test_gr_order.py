"""gr_order = 2: the plunge model with gravity's waves at second order."""

from ctypes import POINTER, byref, c_char_p, c_double

import numpy as np
import pytest
from scipy.integrate import quad

import plunge
from plunge.binding.library import call, library
from plunge.binding.structs import Variable
from support import INPUTS, TABLE, refusal, waveform

MODES = [(l, m) for l in range(2, 6) for m in range(l, 0, -1)]
SECOND = {"gr_order": 2}
SHIPPED, GRAVITY = plunge.Table(), plunge.Table(INPUTS / "gravity.nc")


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


def stored(name):
    """A variable of the shipped second order, with a row for each mode."""
    return (
        np.array([SHIPPED[f"{name}_{l}_{m}"] for l, m in MODES])
        if name == "H_second"
        else SHIPPED[name]
    )


def test_the_term_in_eps_squared_is_the_stored_one():
    t = geodesic_times(SHIPPED["T_second"])
    inside = (t > plunge.earliest_start(1e-6, **SECOND)) & (t < t[-1] - 4)
    t, expected = t[inside], stored("H_second")[:, inside]

    def difference(eps):
        return (rows(eps, times=t, **SECOND) - rows(eps, times=t)) / eps**2

    found = (2 * difference(5e-7) - difference(1e-6)) / phasors(t)
    size = abs(expected) + abs(expected[:, abs(t) < 20]).max(1, keepdims=True)
    assert t[0] < -130
    assert t[-1] > 90
    gaps = (abs(found - expected) / size).max(1)
    assert gaps[[l == m for l, m in MODES]].max() < 1e-4
    assert gaps.max() < 1e-3  # the weakest modes are rough 15 m1 after the peak, unlike the panels


@pytest.mark.parametrize(
    ("eps", "charge", "stress"),
    [
        (1e-3, 0, False),
        (0.02, 0, False),
        (0.05, 0.3, True),
        (0.1, 0, False),
        (0.2, 0.125, True),
        (0.28, 0, False),
    ],
)
def test_h22_peaks_at_time_zero_and_is_real_there(eps, charge, stress):
    binary = {"mass_ratio": eps, "charge": charge, "stress": stress, **SECOND}
    start = np.ceil(plunge.earliest_start(**binary))
    t, h = plunge.modes(**binary, modes=[(2, 2)], start=start, dt=1 / 64)
    peak = abs(h[2, 2]).argmax()
    assert t[peak] == 0
    assert np.angle(h[2, 2][peak]) == pytest.approx(0, abs=1e-7)
    first_order = plunge.modes(eps, charge, stress=stress, times=[0])[1][2, 2][0]
    rise = eps * GRAVITY["h22_second_peak_shift"]
    next_order = 0.1 * eps**2 * (1 + 10 * charge**2)
    assert h[2, 2][peak] / first_order == pytest.approx(1 + rise, abs=1e-4 * eps + next_order)


def test_a_weak_mode_falls_with_the_mass_ratio_but_never_through_zero():
    peaks = [abs(rows(eps, **SECOND)).max(1) / eps for eps in (0.07, 0.14, 0.21, 0.28)]
    weak = [(l + m) % 2 == 1 for l, m in MODES]  # the others have offsets, which grow
    ratios = np.array(peaks[1:])[:, weak] / np.array(peaks[:-1])[:, weak]
    assert 0.4 < ratios.min() < ratios.max() < 1


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 3), (5, 5)])
def test_it_rings_as_the_remnant_does_within_the_table_and_past_it(mode):
    """The remnant's frequency is only known to first order in eps."""
    eps, t = 0.02, np.arange(60, 200, 0.25)
    *h, offset = rows(eps, modes=[mode], times=[*t, 1e5], **SECOND)[0]
    first = SHIPPED["qnm_frequency"][SHIPPED.modes.index(mode), 0]
    omega = first + eps * stored("second_qnm_frequency_shift")[MODES.index(mode)]
    amplitude = (np.array(h) - offset) * np.exp(1j * omega * t)
    means = np.array([amplitude[abs(t - middle) < 8.4].mean() for middle in (70, 130, 190)])
    assert abs(means / means[0] - 1).max() < 0.1


@pytest.mark.parametrize("eps", [1e-4, 0.1, 0.28])
def test_no_mode_jumps_anywhere(eps):
    """On a fine grid, a jump would stand out in the third difference. The second order has a ripple
    of 1e-5 from the crossing of the horizon, as large in a weak mode as in a strong one."""
    dt, binary = 0.01, {"stress": True, **SECOND}
    h = rows(eps, 0.1, dt=dt, end=250, **binary)
    sizes = np.maximum(abs(h).max(1), 0.02 * abs(h).max())
    assert (abs(np.diff(h, 3)).max(1) / sizes).max() < (3 * dt) ** 3


def test_the_offsets_stay_and_add_to_those_of_the_stress():
    eps, late = 1e-5, {"times": [400, 1e6]}
    expected = stored("second_offset") * phasors([1e3])[:, 0]
    expected *= np.exp(-1j * np.sqrt(6) * np.array([m for _, m in MODES]))  # the geodesic's phi_p
    alone = rows(eps, **late, **SECOND) / eps**2
    assert abs(alone - expected[:, None]).max() < 1e-3 * abs(expected).max()
    both, stress = (rows(eps, 1, **late, stress=True, gr_order=one) / eps**2 for one in (2, 1))
    assert abs(both - stress - alone).max() < 1e-3 * abs(expected).max()


def test_it_adds_to_the_change_by_a_charge():
    eps, at = 1e-7, {"times": np.linspace(-100, 80, 50), "stress": True}
    neither, gravity, charge, both = (
        rows(eps, charge, gr_order=order, **at) for charge in (0, 2) for order in (1, 2)
    )
    assert abs(both - gravity - charge + neither).max() < 1e-3 * abs(gravity - neither).max()


@pytest.mark.parametrize("eps", [0.003, 0.01, 0.03])
def test_it_starts_where_the_frequency_begins_to_rise(eps):
    start = plunge.earliest_start(eps, **SECOND)
    (h,) = rows(eps, modes=[(2, 2)], start=start, end=0, dt=1, **SECOND)
    chirp = -np.diff(np.unwrap(np.angle(h)), 2)
    assert 0 < chirp.min() == chirp[0] < 0.1 * chirp[10:20].mean() + 2e-5


def test_it_starts_no_earlier_than_where_it_changes_h22_by_a_quarter():
    """By the prototype the frequency changes by 0.3213 eps at -20 m1, where it is 0.2012. The
    slowing of the merger stretches that time."""
    eps = 0.25 * 0.2012 / 0.3213
    start = plunge.earliest_start(eps, **SECOND)
    assert start == pytest.approx(-20 * (1 + 7 * eps), abs=2.5)
    assert plunge.earliest_start(eps, 1, **SECOND) > start
    assert start < plunge.modes(eps, **SECOND)[0][0] < start + 2
    with pytest.raises(plunge.OutOfRange, match=r"too early.*the expansion does not hold"):
        plunge.modes(eps, start=start - 0.01, **SECOND)


def test_the_largest_mass_ratio_is_named_and_can_be_used():
    with pytest.raises(plunge.OutOfRange, match="too large for gr_order = 2") as refused:
        plunge.modes(1, **SECOND)
    limit = float(str(refused.value).split()[-1])
    assert np.isfinite(rows(limit, **SECOND)).all()
    with pytest.raises(plunge.OutOfRange, match="too large for gr_order = 2"):
        plunge.modes(1.05 * limit, **SECOND)


def test_only_the_modes_with_the_term_are_given():
    assert list(plunge.modes(0.1, **SECOND)[1]) == MODES == list(SHIPPED.second_order_modes)
    for mode in ((2, 0), (6, 6)):
        with pytest.raises(ValueError, match="gr_order = 2 is known for 2 <= l <= 5 and 0 <"):
            plunge.modes(0.1, modes=[mode], **SECOND)


@pytest.mark.parametrize(
    ("function", "keywords", "cause"),
    [
        (plunge.trajectory, SECOND, "the orbit depends on the gauge"),
        (plunge.modes, {"gr_order": 3}, "gr_order is 1, 2 or None, not 3"),
        (plunge.modes, {"gr_order": "second"}, "gr_order is 1, 2 or None"),
        (plunge.modes, {"gr_order": 1, "model": "imr"}, "not the order of this table.*which is 2"),
        (plunge.modes, {"table": TABLE, **SECOND}, r"lack H_second_2_2. Add \[second_order\]"),
    ],
)
def test_what_it_cannot_give_is_refused(function, keywords, cause):
    with pytest.raises(ValueError, match=cause):
        function(0.1, **keywords)


def test_the_results_of_its_deck_serve_as_a_table():
    """They have an H1 of their own, and the force that depends on the gauge."""
    assert GRAVITY.force_terms == ["metric"]
    for order in (1, 2):
        own, shipped = (rows(0.1, table=one, gr_order=order, start=-40) for one in (GRAVITY, None))
        assert abs(own - shipped).max() < 1e-5 * abs(shipped).max()


def test_each_model_takes_its_own_order():
    assert (rows(0.1, gr_order=1) == rows(0.1)).all()
    assert (rows(0.1, model="imr", **SECOND) == rows(0.1, model="imr")).all()
    assert (rows(0.1, gr_order="2") == rows(0.1, **SECOND)).all()


def test_the_command_gives_the_same_modes_and_polarizations():
    words = ("--mass-ratio", "0.1", "--charge", "0.2", "--gr-order", "2")
    assert (
        waveform(*words, "--modes", "3,2")["h_3_2"] == rows(0.1, 0.2, modes=[(3, 2)], **SECOND)
    ).all()
    found = waveform(
        *words, "--mass=60", "--distance=400", "--polarizations", "--inclination=1", "--taper=0.003"
    )
    view = {"charge": 0.2, "inclination_rad": 1, "taper_s": 0.003}
    plus, of_first_order = (
        plunge.polarizations(60, 6, 400, **view, times_s=found["time"], gr_order=order)[1]
        for order in (2, 1)
    )
    assert abs(found["h_plus"] - plus).max() < 1e-12 * abs(plus).max()
    assert abs(of_first_order - plus).max() > 0.1 * abs(plus).max()
    assert "there is no trajectory" in refusal("waveform", *words, "--trajectory")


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
