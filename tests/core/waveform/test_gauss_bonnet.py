"""Two charged holes, against the published series and between the two domains."""

import numpy as np
import pytest

import plunge

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

AROUND_20_HZ = np.array([19.0, 20.0, 21.0])


def published_dephasing(f, sqrt_alpha_km, m1, m2, spin1z=0, spin2z=0, neutron_star=None):
    """The whole series to 1.5PN, as shares of GR's terms, in the form of arXiv:2406.03568.

    The coefficients are those of a public code that follows that paper. The library has another
    form of them, and only the part that one charge lacks.
    """
    a, b = (
        (body != neutron_star)
        * (2 * (np.sqrt(1 - spin**2) - 1 + spin**2) / spin**2 if spin else 1)
        * 4 * np.pi**0.5 * (1e3 * sqrt_alpha_km / plunge.SOLAR_MASS_METRES / mass) ** 2
        for body, mass, spin in ((1, m1, spin1z), (2, m2, spin2z))
    )  # fmt: skip
    nu, delta, dipole = m1 * m2 / (m1 + m2) ** 2, (m1 - m2) / (m1 + m2), (b - a) ** 2
    at_1pn = (
        -5 * (a * a + b * b) * (13792267 + 17640 * nu * (743 + 594 * nu))
        + 5 * 5588352 * delta * (b * b - a * a)
        + 2 * a * b * (56018615 + 3528 * nu * (12239 + 14850 * nu))
    )
    at_1p5pn = (
        -(a * a + b * b) * (14363 + 4564 * nu)
        + 1792 * delta * (b * b - a * a)
        + 2 * a * b * (4564 * nu - 3557)
    )
    terms = {
        -2: -5 / 168 * dipole,
        0: -5 / 16128 * (659 * (a * a + b * b) + 1370 * a * b + 728 * nu * dipole),
        1: 25 * np.pi / 56 * dipole,
        2: 5 / 756 * at_1pn / 290304,
        3: -16 * np.pi * at_1p5pn / 43008,
    }
    v = np.cbrt(np.pi * (m1 + m2) * plunge.SOLAR_MASS_SECONDS * f)
    return -3 / (128 * nu) * sum(term * v ** (order - 5) for order, term in terms.items())


def ratio_of(f, m1, m2, **parameters):
    flat = {(2, -2): np.ones(len(f))}
    return plunge.dress_spectra(f, flat, m2 / m1, primary_mass_msun=m1, **parameters)[2, -2]


def both_dephasings(f, m1, m2, neutron_star=None, **spins):
    binary, bodies = (0.02 * m2, m1, m2), {"neutron_star": neutron_star, **spins}
    charges = plunge.gauss_bonnet_parameters(*binary, **bodies)
    ours = np.angle(ratio_of(f, m1, m2, **charges, **spins))
    return ours, published_dephasing(f, *binary, **bodies)


@pytest.mark.parametrize("q", [1, 0.95, 0.7, 0.5, 0.3, 0.1])
def test_the_dephasing_at_20_hz_is_the_published_one(q):
    ours, published = both_dephasings(AROUND_20_HZ, 20 / (1 + q), 20 * q / (1 + q))
    assert ours / published == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("q", [1, 0.95, 0.7, 0.5, 0.3, 0.1])
@pytest.mark.parametrize(
    ("total", "bodies", "tolerance"),
    [
        (10, {}, 0.01),
        (60, {}, 0.05),
        (10, {"neutron_star": 2}, 0.01),
        (10, {"neutron_star": 1}, 0.01),
        (20, {"spin1z": 0.9}, 0.1),
        (20, {"spin1z": -0.5, "spin2z": 0.9}, 0.1),
    ],
)
def test_so_is_its_curvature_which_no_time_or_phase_can_change(q, total, bodies, tolerance):
    dephasings = both_dephasings(AROUND_20_HZ, total / (1 + q), total * q / (1 + q), **bodies)
    ours, published = np.diff(dephasings, 2)
    assert ours / published == pytest.approx(1, abs=tolerance)


@pytest.mark.parametrize("neutron_star", [None, 2])
def test_only_the_terms_that_one_charge_lacks_are_added(neutron_star):
    f, charges = (
        np.geomspace(10, 100, 9),
        plunge.gauss_bonnet_parameters(1, 11, 6, neutron_star=neutron_star),
    )
    added = ratio_of(f, 11, 6, **charges) / ratio_of(f, 11, 6, charge=charges["charge"])
    same_dipole = (charges["charge"] / plunge.gauss_bonnet_charge(1, 11, 6, neutron_star=1)) ** 0.5
    of_one = published_dephasing(f, same_dipole, 11, 6, neutron_star=1)
    expected = published_dephasing(f, 1, 11, 6, neutron_star=neutron_star) - of_one
    assert added == pytest.approx(np.exp(1j * expected), abs=1e-10)


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 3), (4, 4)])
def test_time_and_frequency_agree(mode):
    """The second charge adds 5 m radians here, of which the delay's second order is about 2%."""
    t, size = np.arange(-60000.0, 300), 2**17
    h = plunge.modes(0.7, model="imr", times=t, modes=[mode])[1][mode]
    h *= np.sin(np.pi / 2 * np.clip((t - t[0]) / 8000, 0, 1)) ** 2
    f = np.fft.fftfreq(size)
    band = (-f > 0.0018 * mode[1]) & (-f < 0.03 * mode[1])

    def time_over_frequency(**charges):
        in_time = plunge.dress(t, {mode: h}, 0.7, peak_time=0, **charges)[mode]
        spectrum = {mode: np.fft.fft(h, size)[band]}
        in_frequency = plunge.dress_spectra(f[band], spectrum, 0.7, **charges)[mode]
        return np.fft.fft(in_time, size)[band] / in_frequency

    added = time_over_frequency(charge=0.26, primary_charge=0.24) / time_over_frequency(charge=0.26)
    assert abs(added - 1).max() < 0.015 * mode[1]


def test_the_terms_come_smoothly_to_rest_before_the_peak():
    t = np.arange(-1000, 100, 0.5)
    flat = {(2, 2): np.ones(len(t), complex)}
    log = np.log(plunge.dress(t, flat, 1, 0, primary_charge=0.3, peak_time=0)[2, 2])
    assert abs(np.diff(log, 2)).max() < 1e-5
    assert log[t >= 0] == pytest.approx(1j * log[-1].imag, abs=1e-12)


@pytest.mark.parametrize(("spin1z", "spin2z"), [(0, 0), (0.1, 0.95)])
def test_the_masses_may_come_in_either_order(spin1z, spin2z):
    def waveforms(m1, m2, **spins):
        given = plunge.gauss_bonnet_parameters(3, m1, m2, **spins) | spins
        spectrum = plunge.dressed_spectra("IMRPhenomXAS", AROUND_20_HZ, m1, m2, 100, **given)[0]
        series = plunge.dressed_polarizations("IMRPhenomXAS", m1, m2, 100, f_start_hz=40, **given)[
            1
        ]
        return np.append(spectrum, series)

    swapped = waveforms(9, 11, spin1z=spin2z, spin2z=spin1z)
    assert waveforms(11, 9, spin1z=spin1z, spin2z=spin2z) == pytest.approx(swapped, abs=1e-30)


@pytest.mark.parametrize("m2", [7.6, 10.99])
def test_the_derivative_follows_the_coupling(m2):
    def at(alpha_squared, **keywords):
        charges = plunge.gauss_bonnet_parameters(alpha_squared**0.25, 11, m2)
        return ratio_of(AROUND_20_HZ, 11, m2, **charges, **keywords)

    per_alpha_squared = plunge.gauss_bonnet_parameters(1, 11, m2)["charge"] ** 2
    difference = (at(16.001) - at(15.999)) / 0.002
    assert at(16, derivative=True) * per_alpha_squared == pytest.approx(difference, rel=1e-4)


def test_one_charge_warns_where_it_is_not_enough():
    with pytest.warns(UserWarning, match="gauss_bonnet_parameters"):
        assert plunge.gauss_bonnet_charge(3, 10, 10) == 0
    with pytest.warns(UserWarning, match="gauss_bonnet_parameters"):
        plunge.gauss_bonnet_charge(3, 10, 20)
    assert plunge.gauss_bonnet_charge(0, 10, 10) == 0
    assert plunge.gauss_bonnet_charge(1, 20, 4) > 0
    assert plunge.gauss_bonnet_charge(1, 2, 1.4, neutron_star=2) > 0


@pytest.mark.parametrize("model", ["plunge", "imr"])
def test_our_own_models_keep_to_the_dipole_and_say_so(model):
    def h22(**charges):
        return plunge.modes(0.5, model=model, start=-40, modes=[(2, 2)], **charges)[1][2, 2]

    with pytest.warns(UserWarning, match=f"the {model} model has only their dipole"):
        assert (h22(charge=0.03, primary_charge=0.01) == h22(charge=0.03)).all()
    assert (h22(charge=0.03, primary_charge=1e-4) == h22(charge=0.03)).all()


def test_charges_that_the_series_cannot_hold():
    with pytest.warns(UserWarning, match="turns the chirp round"):
        ratio_of(AROUND_20_HZ, 10, 10, charge=0, primary_charge=1.2)
    with pytest.warns(UserWarning, match="turns the chirp round"):
        ratio_of([0.01], 11, 7.6, **plunge.gauss_bonnet_parameters(3, 11, 7.6))
    with pytest.raises(plunge.OutOfRange, match="two charges are too large"):
        plunge.dress([-1e4], {(2, 2): [1j]}, 1, 0, primary_charge=1.2)
    for cause, given in {
        "opposite signs": {"charge": 0.3, "primary_charge": -0.1},
        "negative charge_squared": {"charge": 0, "charge_squared": -0.01, "primary_charge": 0.1},
        "must be finite": {"charge": 0.1, "primary_charge": np.nan},
        "no derivative": {"charge": 0, "primary_charge": 0.1, "derivative": True},
    }.items():
        with pytest.raises(ValueError, match=cause):
            ratio_of(AROUND_20_HZ, 11, 10, **given)


def test_a_spin_beyond_the_table_is_told_its_cost_and_one_beyond_1_the_limit():
    with pytest.warns(UserWarning, match="too small"):
        ratio_of(AROUND_20_HZ, 23, 2.6, charge=0.1, spin1z=0.99)
    for spin in (1.01, -2, np.nan):
        with pytest.raises(plunge.OutOfRange, match="between -1 and 1"):
            ratio_of(AROUND_20_HZ, 23, 2.6, charge=0.1, spin2z=spin)
