"""The installed product, outside the checkout: CMake, pkg-config, the .deb and Python."""

import os
import re
import shlex
import shutil
import sys
import venv

import numpy as np
import pytest

import plunge
from support import ROOT, SMALL, numbers_of, shell, summary


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    shell("cmake", "--install", ROOT / "build", "--prefix", folder)
    return folder


def run_example(prefix, folder, name, *overrides):
    """Builds an example plugin against the installed package, and runs its deck."""
    shutil.copytree(prefix / "share/doc/plunge/examples" / name, folder, dirs_exist_ok=True)
    shell(
        "cmake",
        "-B",
        "build",
        f"-DCMAKE_PREFIX_PATH={prefix}",
        "-DCMAKE_C_FLAGS=-Wall -Werror",
        cwd=folder,
    )
    shell("cmake", "--build", "build", cwd=folder)
    shell(prefix / "bin/plunge", "run", f"{name}.ini", "-o", ".", *overrides, cwd=folder)
    return folder / "results.nc"


def test_the_drag_plugin_changes_the_waveform(prefix, small, tmp_path):
    results = run_example(prefix, tmp_path, "drag", *SMALL)
    with_drag, without = (
        plunge.modes(0.2, 0.1, start=-50, table=one)[1][2, 2] for one in (results, small)
    )
    assert 1e-4 < abs(with_drag - without).max() < 0.1
    values, _ = summary(results)
    assert values["omega_peak_shift"] == summary(small)[0]["omega_peak_shift"]
    shift = (abs(with_drag).max() - abs(without).max()) / 0.2
    assert shift == pytest.approx(0.2 * 1e-5 * values["h22_peak_shift_drag"], rel=0.01)
    again = shell(
        prefix / "bin/plunge", "run", "drag.ini", "-o", ".", *SMALL, "drag.strength=0", cwd=tmp_path
    )
    assert "(6 items, 6 reused)" in again.stderr
    assert (plunge.modes(0.2, 0.1, start=-50, table=results)[1][2, 2] == without).all()


@pytest.mark.slow
def test_the_drag_plugin_hurries_the_inspiral(prefix, tmp_path):
    rough = ("imr.table=no", "imr.charge=0", "inspiral.radii=16", "inspiral.l_max=16", *SMALL)
    times = [
        summary(run_example(prefix, tmp_path, "drag", *rough, f"drag.strength={strength}"))[0]
        for strength in (0, 1e-6)
    ]
    # The time is the integral of dt, and the drag takes its share of the torque out of each dt.
    table = plunge.Table(tmp_path / "results.nc")
    inspiral = (table["imr_r"] < 12) & (table["imr_r"] > 6)
    r, t = table["imr_r"][inspiral], table["imr_time"][inspiral]
    drag, gravity = (
        plunge.evaluate(f"circular_imr_{name}", r, table=table)[0] for name in ("f_phi_drag", "g")
    )
    saved = times[0]["imr_time_from_r12"] - times[1]["imr_time_from_r12"]
    assert saved == pytest.approx(np.trapezoid(1e-6 * drag / gravity, t), rel=0.3)


def test_the_electromagnetic_plugin_rings_and_obeys_larmor(prefix, tmp_path):
    results = run_example(prefix, tmp_path, "electromagnetic")
    larmor = 2 / 3 * 1000.0**-4
    assert summary(results)[0]["circular_power"] / larmor == pytest.approx(1, abs=5 / 1000)
    u = np.arange(40, 100, 3.0)  # this late, r_p - 2 falls as exp(-u/4)
    psi, _ = plunge.evaluate("psi_1_1", 2 + np.exp(-u / 4), table=results)
    # Prony's method, with room for the mode, its mirror, an overtone and the tail.
    windows = np.lib.stride_tricks.sliding_window_view(psi, 6)[:, ::-1]
    weights = np.linalg.lstsq(windows[:, 1:], windows[:, 0], rcond=None)[0]
    frequencies = 1j * np.log(np.roots([1, *-weights])) / 3
    omega = max(frequencies[frequencies.real > 0.1], key=np.imag)
    # Berti, Cardoso and Starinets, Class. Quantum Grav. 26, 163001 (2009).
    assert omega == pytest.approx(0.248263 - 0.092488j, abs=3e-4)


@pytest.mark.slow
def test_the_massive_scalar_tends_to_ours(prefix, tmp_path):
    radii, shifts = np.linspace(5.99, 2.01, 60), []
    for mass in (0, 0.001, 0.002):
        results = run_example(prefix, tmp_path, "massive", f"massive.mass={mass}", "--fresh")
        gaps = {}
        for name in ("mass_1", "accel_t", "accel_r", "omega_1"):
            (found, error), (ours, _) = (
                plunge.evaluate(name, radii, table=one) for one in (results, None)
            )
            gaps[name] = found - ours
            assert mass or (abs(gaps[name]) < error).all(), name
        # The regular part of exp(-mu r)/r is -mu, and the monopole has the charge 1/u^t = 2^-1/2.
        assert gaps["mass_1"][:45] == pytest.approx(mass / 2**0.5, rel=0.04, abs=1e-6)
        shifts.append(gaps["accel_t"][0])
    assert shifts[2] / shifts[1] == pytest.approx(4, rel=0.1)


def test_the_installed_manuals_links_work(prefix):
    pages = list((prefix / "share/doc/plunge").rglob("*.md"))
    links = [
        (page, link)
        for page in pages
        for link in re.findall(r"]\((?!http)([^)]+)\)", page.read_text())
    ]
    assert len(links) > 50
    for page, link in links:
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.exists(), (page.name, link)
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text().lower(), flags=re.M)
            assert anchor in [re.sub(r"[^\w -]", "", one).replace(" ", "-") for one in headings], (
                link
            )


@pytest.mark.parametrize("package", ["plunge", "plunge_waveform"])
def test_a_c_program_builds_with_pkg_config(prefix, tmp_path, package):
    found = os.environ | {
        "PKG_CONFIG_PATH": f"{prefix}/lib/pkgconfig",
        "LD_LIBRARY_PATH": f"{prefix}/lib",
    }
    flags = shlex.split(shell("pkg-config", "--cflags", "--libs", package, env=found).stdout)
    shell(
        "cc",
        "-std=c11",
        "-pedantic",
        "-Werror",
        ROOT / "examples/c/waveform.c",
        *flags,
        cwd=tmp_path,
    )
    assert "\n0 0.29086" in shell(tmp_path / "a.out", env=found).stdout


def test_the_waveform_library_needs_no_solver_and_suits_cpp(prefix):
    needed = shell("ldd", prefix / "lib/libplunge_waveform.so").stdout
    assert not any(name in needed for name in ("sundials", "gsl", "klu", "libmpi"))
    source = "#include <plunge/waveform.h>\nplunge_request request = PLUNGE_REQUEST_INIT;"
    shell("c++", "-fsyntax-only", f"-I{prefix}/include", "-xc++", "-", input=source)


@pytest.mark.slow
def test_the_debian_package_runs_the_main_job(merger, tmp_path):
    shell("cpack", "--config", ROOT / "build/CPackConfig.cmake", "-B", tmp_path)
    (package,) = tmp_path.glob("plunge_*.deb")
    assert "libsundials-arkode" in shell("dpkg-deb", "--field", package, "Depends").stdout
    shell("dpkg-deb", "--extract", package, tmp_path)
    shell("usr/bin/plunge", "run", "usr/share/plunge/merger.ini", cwd=tmp_path)
    assert numbers_of(tmp_path / "runs/merger/results.nc") == numbers_of(merger)
    assert shell(
        "usr/bin/plunge", "waveform", "--mass-ratio=0.1", "--gr-order=2", cwd=tmp_path
    ).stdout


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["wheel", "sdist", "git"])
def test_python_installs_into_a_fresh_environment(tmp_path, kind):
    source = f"git+{ROOT.as_uri()}"
    if kind == "wheel":
        shell(ROOT / "tools/wheel", tmp_path)
    if kind == "sdist":
        shell(sys.executable, "-m", "build", "--sdist", "--outdir", tmp_path, ROOT)
    if kind != "git":
        (source,) = tmp_path.iterdir()
    venv.create(tmp_path / "fresh", with_pip=True)
    shell("fresh/bin/pip", "install", "--no-compile", source, cwd=tmp_path)
    script = "import plunge; print(abs(plunge.modes(0.2, 0.125)[1][2, 2]).max())"
    assert float(shell("fresh/bin/python", "-c", script, cwd=tmp_path).stdout) == pytest.approx(
        0.290867, abs=1e-6
    )
    shell("fresh/bin/python", "-c", "import plunge; plunge.modes(0.1, gr_order=2)", cwd=tmp_path)
    table = (
        f"import plunge; print(len(plunge.Table('{ROOT}/tests/data/format-1/results.nc').modes))"
    )
    assert int(shell("fresh/bin/python", "-c", table, cwd=tmp_path).stdout) > 0
    if kind == "wheel":
        assert re.fullmatch(r"plunge_gw-[\d.]+-py3-none-.*manylinux_2_17_\w+\.whl", source.name)
        assert source.stat().st_size < 15e6
        (library,) = tmp_path.glob("fresh/lib/*/site-packages/plunge/libplunge_waveform.so")
        needed = re.findall(r"GLIBC_2\.(\d+)", shell("objdump", "-T", library).stdout)
        assert max(map(int, needed)) <= 17


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "target", "kind"),
    [
        ("Darwin", "aarch64-macos", "Mach-O 64-bit arm64"),
        ("Darwin", "x86_64-macos", "Mach-O 64-bit x86_64"),
        ("Linux", "aarch64-linux-gnu", "ARM aarch64"),
    ],
)
def test_the_waveform_library_links_for_other_machines(tmp_path, system, target, kind):
    compiler = tmp_path / "cc"
    compiler.write_text(f'#!/bin/sh\nexec "{sys.executable}" -m ziglang cc -target {target} "$@"\n')
    compiler.chmod(0o755)
    settings = {
        "CMAKE_SYSTEM_NAME": system,
        "CMAKE_C_COMPILER": compiler,
        "CMAKE_INSTALL_NAME_TOOL": "true",
        "PLUNGE_WAVEFORM_ONLY": "ON",
        "PLUNGE_NETCDF": "OFF",
        "PLUNGE_WERROR": "ON",
    }
    build = tmp_path / "build"
    shell(
        "cmake", "-S", ROOT, "-B", build, *(f"-D{key}={value}" for key, value in settings.items())
    )
    shell("cmake", "--build", build, "--parallel", 2)
    assert kind in shell("file", "-L", *build.glob("libplunge_waveform*")).stdout
