"""The plugins and C programs of each release run unchanged on today's libraries."""

import pytest

from released.releases import build, each_release, variables_in
from support import ROOT, SMALL, refusal, run, shell

# Each example plugin: overrides that make it quick, and a variable with the last value that the
# releases gave it.
PLUGINS = {
    "drag": (SMALL, "omega_peak_shift_drag", 8.4091294012),
    "electromagnetic": ((), "circular_power", 6.6546020449e-13),
    "massive": (("massive.nodes=8", "massive.steps=24"), "omega_peak_shift", -0.00564626484),
    "halo": ((), "halo_1_1", 0.22940862075),
}
EXAMPLES = {
    "1.0": ["drag", "electromagnetic"],
    "1.1": ["drag", "electromagnetic", "massive"],
    "1.2": list(PLUGINS),
    "1.3": ["massive"],  # it has the others as 1.2 had them
}
UNDERSTAND_SPIN = [("1.2", "drag"), ("1.2", "halo")]


def builds_of(example, tree, folder):
    """The plugin, built against its own headers, and against today's if that makes a difference."""
    source = example / f"{example.name}.c"
    then, now = (
        build(headers, source, folder / name, "-shared", "-fPIC")
        for headers, name in ((tree, "then.so"), (ROOT, "now.so"))
    )
    return [then] if then.read_bytes() == now.read_bytes() else [then, now]


@pytest.mark.parametrize(
    ("release", "name"), [(release, name) for release in EXAMPLES for name in EXAMPLES[release]]
)
def test_a_released_plugin_runs_unchanged(tree_of, release, tmp_path, name):
    example = tree_of(release) / "examples" / name
    deck, (overrides, variable, value) = example / f"{name}.ini", PLUGINS[name]
    found = []
    for library in builds_of(example, tree_of(release), tmp_path):
        words = (f"run.plugins={library}", *overrides)
        results = variables_in(run(library.with_suffix(""), *words, "-j1", deck=deck))
        assert results[variable].flat[-1] == pytest.approx(value, rel=1e-7, abs=0)
        found.append({key: values.tobytes() for key, values in results.items()})
        if (release, name) not in UNDERSTAND_SPIN:
            message = refusal("check", deck, *words, "background.spin=0.7")
            assert f"the module {name} has not declared that it understands a spin" in message
    assert found[0] == found[-1]


def test_a_released_force_still_acts_about_a_spinning_hole(tree_of, tmp_path):
    example = tree_of("1.2") / "examples/drag"
    library = build(tree_of("1.2"), example / "drag.c", tmp_path / "drag.so", "-shared", "-fPIC")
    words = (f"run.plugins={library}", "background.spin=0.7", "run.modules=drag,orbit")
    results = variables_in(run(tmp_path, *words, deck=example / "drag.ini"))
    assert results["omega_peak_shift"] == pytest.approx(4.7263550145, rel=1e-8)


def linking(library):
    return f"-L{ROOT}/build", f"-l{library}", f"-Wl,-rpath,{ROOT}/build"


@each_release
def test_a_released_c_client_runs_unchanged(tree_of, release, tmp_path):
    for tree in (tree_of(release), ROOT):
        source = tree_of(release) / "examples/c/waveform.c"
        client = build(tree, source, tmp_path / "client", *linking("plunge_waveform"))
        assert "\n0 0.29086" in shell(client).stdout


@pytest.mark.parametrize(
    ("release", "last"),
    [("1.0", "allow_aliasing"), ("1.1", "stress"), ("1.2", "forces"), ("1.3", "primary_charge")],
)
def test_nothing_is_read_beyond_the_members_of_a_released_struct(tree_of, release, last, tmp_path):
    """The numbers are release 1.1's."""
    flags = (f"-DLAST_MEMBER={last}", *linking("plunge"))
    source = ROOT / "tests/released/careless_client.c"
    client = build(tree_of(release), source, tmp_path / "client", *flags)
    inputs = tree_of("1.1") / "inputs"
    printed = shell(client, inputs / "circular.ini", tmp_path / "run", inputs / "table.nc").stdout
    expected = [
        3.12065764796e-5,
        4,
        -0.249396917652,
        -0.0251215901566,
        0.376418145176,
        3.77964473009,
        4,
        64,
    ]
    assert [float(line) for line in printed.split()] == pytest.approx(expected, rel=1e-9, abs=0)
