import fcntl
import hashlib
import os

import pytest

from support import KERR, MERGER, ROOT, SMALL, numbers_of, run, shell


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the longer tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: runs only with --slow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("needs --slow")


@pytest.fixture(scope="session")
def shared_run(tmp_path_factory):
    """Gives the results of a deck and overrides, which tests may read but not change.

    Each is computed once, by the first of pytest's processes that asks for it.
    """
    root = tmp_path_factory.getbasetemp()
    root = root.parent if "PYTEST_XDIST_WORKER" in os.environ else root

    def results(*overrides, deck=MERGER):
        folder = root / hashlib.sha256(repr((deck, overrides)).encode()).hexdigest()[:16]
        with folder.with_suffix(".lock").open("w") as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            if not (folder / "results.nc").exists():
                run(folder, *overrides, deck=deck)
        return folder / "results.nc"

    return results


@pytest.fixture(scope="session")
def merger(shared_run):
    """The results of the default deck."""
    return shared_run()


@pytest.fixture(scope="session")
def small(shared_run):
    """The results of a small run that nothing interrupted."""
    return shared_run(*SMALL, "-j1")


@pytest.fixture(scope="session")
def kerr_waves(shared_run):
    """Gives the waves to l = 3 at a spin, by Teukolsky's equation and with no self-force."""
    words = ("run.modules=gravity,waveform", "solver.equation=teukolsky", "gravity.l_max=3")
    return lambda a: shared_run(*words, f"background.spin={a}", deck=KERR)


@pytest.fixture(scope="session")
def small_numbers(small):
    return numbers_of(small)


@pytest.fixture(scope="session")
def build_library(tmp_path_factory):
    """Builds a C file under tests/ into a shared library, with some macros defined."""

    def build(source, *definitions):
        library = tmp_path_factory.mktemp("library") / "library.so"
        flags = [f"-I{ROOT}/include", *(f"-D{definition}" for definition in definitions)]
        shell("cc", "-shared", "-fPIC", *flags, ROOT / "tests" / source, "-o", library, "-lm")
        return library

    return build


@pytest.fixture(scope="session")
def build_plugin(build_library):
    """Builds the trial plugin with some macros defined, and gives its override."""
    return lambda *macros: f"run.plugins={build_library('core/framework/trial_plugin.c', *macros)}"


@pytest.fixture(scope="session")
def trial(build_plugin):
    """The overrides that run the trial plugin alone."""
    return build_plugin(), "run.modules=trial"
