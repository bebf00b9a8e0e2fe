"""The waveform library links nothing but the C library, and its engine knows no model by name."""

import re
from pathlib import Path

import pytest

import plunge
from support import ROOT, shell

C_LIBRARY = {"libc", "libm", "libdl", "libpthread", "ld"}
IN_BUILD = ROOT / "build/libplunge_waveform.so"
IN_WHEEL = Path(plunge.__file__).with_name("libplunge_waveform.so")


def symbols(library, which):
    """Each symbol's type and name. Weak references, which need no library, have the type w."""
    return [line.split()[-2:] for line in shell("nm", "-D", which, library).stdout.splitlines()]


@pytest.mark.parametrize(("library", "reads_files"), [(IN_BUILD, True), (IN_WHEEL, False)])
def test_it_needs_only_the_c_library_and_netcdf_for_files(library, reads_files):
    dynamic = shell("readelf", "--dynamic", library).stdout
    needed = set(re.findall(r"Shared library: \[(\w+)", dynamic))
    assert needed - C_LIBRARY == ({"libnetcdf"} if reads_files else set())
    wanted = [name for kind, name in symbols(library, "--undefined-only") if kind == "U"]
    assert any(name.startswith("malloc@") for name in wanted)
    foreign = {name.split("_")[0] for name in wanted if "@GLIBC_" not in name}
    assert foreign == ({"nc"} if reads_files else set())


@pytest.mark.parametrize(("library", "reads_files"), [(IN_BUILD, True), (IN_WHEEL, False)])
def test_it_exports_its_headers_and_nothing_private(library, reads_files):
    exported = {name for _, name in symbols(library, "--defined-only")}
    assert {name for name in exported if not name.startswith("plunge_")} == set()
    text = "".join(
        (ROOT / f"include/plunge/{one}.h").read_text() for one in ("waveform", "dressing", "fluxes")
    )
    declared = set(re.findall(r"\b(plunge_\w+)\(", text))
    assert declared - exported == (set() if reads_files else {"plunge_model_load"})
    assert "plunge_qnm_frequency" in exported


def test_the_engine_and_the_dressing_know_no_model_by_name():
    sources = [
        path for one in ("engine", "dressing") for path in (ROOT / "core/waveform" / one).iterdir()
    ]
    assert len(sources) > 20
    names = re.compile(r"imr|PLUNGE_MODEL_[A-Z]|paper_model|plunge_table|#include .*models/")
    assert [path.name for path in sources if names.search(path.read_text())] == []
