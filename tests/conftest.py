import pytest

from support import ROOT, SMALL, numbers_of, run, shell


def pytest_addoption(parser):
    parser.addoption("--slow", action="store_true", help="also run the tests that take minutes")


def pytest_configure(config):
    config.addinivalue_line("markers", "slow: takes minutes; runs only with --slow")


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not item.config.getoption("--slow"):
        pytest.skip("needs --slow")


@pytest.fixture(scope="session")
def merger(tmp_path_factory):
    """The results of the default deck."""
    return run(tmp_path_factory.mktemp("merger"))


@pytest.fixture(scope="session")
def small(tmp_path_factory):
    """The results of a small run that nothing interrupted."""
    return run(tmp_path_factory.mktemp("small"), *SMALL, "-j1")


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
