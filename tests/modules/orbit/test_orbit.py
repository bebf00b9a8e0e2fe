"""IDA's solution of the paper's equations, against the closed form and reference values."""

import numpy as np
import pytest
from scipy.integrate import quad

from support import TABLE, evaluate, run

# From a second program of ours, with the same method: omega_1, rdot_1 and their errors.
REFERENCE = {
    5.5: (0.009833069, 0.7879315, 4e-06, 0.004),
    4: (0.004727182, 0.09154497, 5e-06, 0.0001),
    3: (0.00286914, 0.0208597, 6e-06, 1e-05),
    2.1: (0.0003349411, 0.0002304678, 2e-06, 9e-08),
}


def closed_form(x, covariant_t, covariant_phi, radial_at_isco):
    """The first two are f_t and f_phi, as polynomials in x with no linear term."""

    def finite_part(polynomial):
        def regular(y):  # (p(y)/q^2 - p(0))/y^2, without cancellation
            rest = np.polynomial.Polynomial(polynomial.coef[2:])(y)
            return (rest - 4 * polynomial(0) * (1 + y**2)) / (1 + 2 * y**2) ** 2

        return 18 * 2**0.5 * (quad(regular, 0, x, epsabs=1e-13)[0] - polynomial(0) / x)

    energy = -3 * 2**0.5 * radial_at_isco - finite_part(covariant_t)
    momentum = -36 * 3**0.5 * radial_at_isco + finite_part(covariant_phi)
    w, q = 1 - x**2, 1 + 2 * x**2
    return {
        "delta_E": energy,
        "delta_L": momentum,
        "omega_1": w * q**2 * (2**0.5 * momentum / 72 - 3**0.5 * energy / 24),
        "rdot_1": w**2
        * (3**0.5 * q**2 * momentum / 36 - (1 + x**2 + x**4) * energy / 2**0.5)
        / x**3,
    }


@pytest.mark.parametrize("seed", range(4))
def test_ida_matches_the_closed_form_for_seeded_forces(tmp_path, seed):
    random, polynomial = np.random.default_rng(seed), np.polynomial.Polynomial
    radial, azimuthal = (polynomial(random.normal(size=5) * [1, 0, 1, 1, 1]) for _ in range(2))
    x = polynomial([0, 1])
    omega = 6**0.5 * (1 - x**2) * (1 + 2 * x**2) ** 2 / 36
    covariant_t = x**3 * radial - omega * azimuthal  # from u.f = 0
    nodes = np.sin(np.linspace(0, 1.565, 150))
    rows = [6 / (1 + 2 * nodes**2), -1.5 * covariant_t(nodes) / (1 - nodes**2), radial(nodes)]
    np.savetxt(tmp_path / "force.txt", np.transpose(rows))
    results = run(
        tmp_path, "run.modules=force_table,orbit", f"force_table.file={tmp_path}/force.txt"
    )
    for place in (0.01, 0.1, 0.4, 0.5**0.5, 0.99):
        expected = closed_form(place, covariant_t, azimuthal, radial(0))
        found = evaluate(results, [6 / (1 + 2 * place**2)], *expected)
        for name, value in expected.items():
            assert found[name][0] == pytest.approx(value, rel=1e-7, abs=1e-7)


@pytest.mark.parametrize("radius", REFERENCE)
def test_the_default_deck_matches_the_reference(merger, radius):
    omega_1, rdot_1, omega_error, rdot_error = REFERENCE[radius]
    found = evaluate(merger, [radius], "omega_1", "rdot_1")
    assert found["omega_1"][0] == pytest.approx(omega_1, abs=omega_error)
    assert found["rdot_1"][0] == pytest.approx(rdot_1, abs=rdot_error)


def test_the_default_deck_is_accurate_at_every_radius(merger):
    found, precise = (
        evaluate(one, np.linspace(5.995, 2.001, 300), "omega_1") for one in (merger, TABLE)
    )
    assert found["omega_1"] == pytest.approx(precise["omega_1"], abs=5e-8)


def test_the_geodesic_terms(merger):
    found = evaluate(merger, [6, 3, 2], "omega_0", "rdot_0")
    assert found["omega_0"] == pytest.approx([6**-1.5, 6**-0.5 / 3, 0], abs=1e-13)
    assert found["rdot_0"] == pytest.approx([0, -(8**-0.5) / 3, 0], abs=1e-13)
