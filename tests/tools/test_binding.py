"""Python's picture of the C library, and what follows from the declaration of a parameter."""

import ctypes
import importlib
import inspect
import pickle
import pkgutil
import re
import shutil
import sys
from pathlib import Path

import pytest

import plunge
from plunge.binding import library
from plunge.binding.parameters import PARAMETERS
from plunge.binding.structs import Request
from plunge.models.request import new_request
from support import ROOT, shell


@pytest.fixture
def probe(tmp_path):
    """Compiles a program that prints some C expressions, and gives their values."""

    def values(expressions, setup=""):
        headers = sorted((ROOT / "include/plunge").glob("*.h"))
        lines = ["#include <stddef.h>", "#include <stdio.h>"]
        lines += [f"#include <plunge/{header.name}>" for header in headers]
        lines += ["int main(void) {", setup]
        lines += [f'printf("%.17g\\n", (double)({one}));' for one in expressions]
        (tmp_path / "probe.c").write_text("\n".join([*lines, "}"]))
        shell("cc", f"-I{ROOT}/include", tmp_path / "probe.c", "-o", tmp_path / "probe")
        printed = map(float, shell(tmp_path / "probe").stdout.split())
        return dict(zip(expressions, printed, strict=True))

    return values


def all_structs():
    """By C name. A class FooBar stands for plunge_foo_bar."""
    for package in (plunge.binding, plunge.tables):
        for module in pkgutil.iter_modules(package.__path__, f"{package.__name__}."):
            importlib.import_module(module.name)
    return {
        "plunge" + re.sub("([A-Z])", r"_\1", struct.__name__).lower(): struct
        for struct in ctypes.Structure.__subclasses__()
        if struct.__module__.startswith("plunge.")
    }


def test_every_struct_has_the_size_and_the_members_of_cs(probe):
    structs, expected = all_structs(), {}
    assert {"plunge_request", "plunge_variable"} <= structs.keys()
    for c_name, struct in structs.items():
        expected[f"sizeof({c_name})"] = ctypes.sizeof(struct)
        for name, kind in struct._fields_:
            member = f"(({c_name} *)0)->{name}"
            expected[f"offsetof({c_name}, {name})"] = getattr(struct, name).offset
            expected[f"sizeof({member})"] = getattr(struct, name).size
            expected[f"_Generic({member}, double: 1, default: 0)"] = kind is ctypes.c_double
    assert probe(expected) == expected


def test_the_constants_are_cs(probe):
    names = ["SOLAR_MASS_SECONDS", "SOLAR_MASS_METRES", "MEGAPARSEC_METRES", "BAD_INPUT"]
    names += ["IN_TIME", "IN_FREQUENCY", "FOR_MODES", "FOR_POLARIZATIONS", "FOR_TRAJECTORY"]
    expected = {f"PLUNGE_{name}": getattr(library, name) for name in names}
    expected |= {f"PLUNGE_MODEL_{name.upper()}": n for name, n in library.MODEL_NUMBERS.items()}
    expected["sizeof(plunge_error)"] = ctypes.sizeof(library.Error)
    stress = PARAMETERS["stress"].choices
    expected |= {"PLUNGE_WITH_STRESS": stress[True], "PLUNGE_WITHOUT_STRESS": stress[False]}
    assert probe(expected) == expected


def test_a_new_request_has_cs_defaults(probe):
    request = new_request("plunge", float("nan"), 0, {})
    names = [name for name, kind in Request._fields_ if kind is not ctypes.c_void_p]
    expected = {f"request.{name}": float(getattr(request, name)) for name in names}
    expected["request.reports_outside"] = 0  # Python asks for that, and C only if told to
    found = probe(expected, setup="const plunge_request request = PLUNGE_REQUEST_INIT;")
    assert found == pytest.approx(expected, nan_ok=True)


def test_help_shows_each_declared_parameter_where_it_is_read():
    for function in (plunge.modes, plunge.polarizations, plunge.trajectory, plunge.spectra):
        assert "stress: bool | None = None" in str(inspect.signature(function))
        assert "`stress`: whether" in function.__doc__
    assert "spin2z: float = 0.0" in str(inspect.signature(plunge.dressed_spectra))
    assert "stress" not in inspect.signature(plunge.dressed_spectra).parameters


def test_a_keyword_that_would_be_ignored_is_refused():
    with pytest.raises(TypeError, match="stres'"):
        plunge.modes(0.2, stres=True)
    with pytest.raises(ValueError, match="stress is True, False or None, not 'maybe'"):
        plunge.modes(0.2, stress="maybe")
    with pytest.raises(ValueError, match="plunge model takes no spin1z"):
        plunge.modes(0.2, spin1z=0.5)
    with pytest.raises(ValueError, match="takes no stress"):
        plunge.dress([0], {(2, 2): [1j]}, 0.2, 0.1, stress=True)


# Two parameters, one for each body, as they would be added at the end of the class Parameters.
DECLARATION = """
    wobble1: Annotated[float, Parameter("a trial", 0.0, ("imr", "dressing"), swaps_with="wobble2",
                                        sampled_as="wobble_1")]
    wobble2: Annotated[float, Parameter("a trial", 0.0, ("imr", "dressing"), swaps_with="wobble1")]
"""
# The C library lacks them, so this script takes each out of the request on its way there.
USES = """
import astropy.units as u, plunge, plunge.bilby, plunge.gwsignal, plunge.pycbc
from plunge.models.request import PreparedRequest

seen, prepare = set(), PreparedRequest.__init__
def intercept(self, table, request, *others, **keywords):
    seen.add((request.wobble1, request.wobble2))
    request.wobble1 = request.wobble2 = 0
    prepare(self, table, request, *others, **keywords)
PreparedRequest.__init__ = intercept

def check(expected, function, *arguments, **keywords):
    seen.clear()
    function(*arguments, **keywords)
    assert seen == {expected}, (function, keywords, seen)

first = (0.5, 0)
check(first, plunge.modes, 0.2, model="imr", wobble1=0.5)
check(first, plunge.trajectory, 0.2, model="imr", wobble1=0.5)
check(first, plunge.earliest_start, 0.2, model="imr", wobble1=0.5)
check(first, plunge.mode_spectra, [0.02], 0.2, wobble1=0.5)
check(first, plunge.dress, [0], {(2, 2): [1j]}, 0.2, 0.1, wobble1=0.5)
check(first, plunge.dress_spectra, [0.02], {(2, 2): [1j]}, 0.2, 0.1, wobble1=0.5)
for m1, m2, expected in ((50, 8, first), (8, 50, first[::-1])):
    check(expected, plunge.polarizations, m1, m2, 300, model="imr", wobble1=0.5)
    check(expected, plunge.spectra, [30], m1, m2, 300, wobble1=0.5)
    check(expected, plunge.dressed_polarizations, "IMRPhenomTHM", m1, m2, 300, wobble1=0.5)
    pycbc = dict(mass1=m1, mass2=m2, f_lower=30, delta_f=1, delta_t=1 / 8192, wobble1=0.5)
    for function in (plunge.pycbc.td_waveform, plunge.pycbc.td_modes):
        check(expected, function, approximant="plunge_imr", **pycbc)
    bilby = dict(mass_1=m1, mass_2=m2, luminosity_distance=300, theta_jn=1, phase=0, charge=0.1)
    gwsignal = dict(mass1=m1 * u.solMass, mass2=m2 * u.solMass, deltaF=1 * u.Hz, wobble1=0.5)
    for model in ("imr", "dressed"):
        check(expected, plunge.pycbc.fd_waveform, approximant=f"plunge_{model}", **pycbc)
        strain = plunge.bilby.waveform_generator(1, 1024, model).frequency_domain_strain
        check(expected, strain, bilby | {"wobble_1": 0.5})
        check((0, 0), strain, bilby)
        check(expected, plunge.gwsignal.Generator(model).generate_fd_waveform, **gwsignal)
assert "`wobble1`: a trial" in plunge.dress.__doc__
"""


@pytest.mark.slow
def test_one_declaration_reaches_every_function_and_client(tmp_path):
    package = shutil.copytree(Path(plunge.__file__).parent, tmp_path / "plunge")
    declarations = package / "binding/parameters.py"
    end = "\n\nPARAMETERS"
    declarations.write_text(declarations.read_text().replace(end, DECLARATION + end))
    shell(sys.executable, "-c", USES, cwd=tmp_path)


@pytest.mark.parametrize(
    ("module", "name"),
    [
        *(("_table", name) for name in ("Table", "evaluate", "self_force")),
        *(("_waveforms", name) for name in ("Modes", "Trajectory", "modes", "polarizations")),
        ("_source", "OutOfRange"),
        ("_spectra", "spectra"),
        ("_dressing", "dress"),
        ("_dressed", "dressed_spectra"),
    ],
)
def test_a_pickle_may_name_the_modules_of_earlier_releases(module, name):
    assert pickle.loads(f"cplunge.{module}\n{name}\n.".encode()) is getattr(plunge, name)
