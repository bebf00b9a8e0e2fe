"""The rooms of the C code are stacked like floors, and a file includes only from its own or below.

CONTRIBUTING.md describes the rooms. One test reads the includes. Another reads the symbols of
the built objects, to see that no files call each other in a circle.
"""

import graphlib
import json
import posixpath
import re
import subprocess
from pathlib import Path, PurePosixPath

import pytest

from support import ROOT

# From the lowest up: each room of core/, and its public headers.
FLOORS = {
    "common": "interface status complex text",
    "numerics": "clock interpolation fits stepping",
    "framework": "store array task job",
    "physics": "hole geodesic worldline force field extended regularization inspiral modes "
    "qnm ringdown circular schemes kerr teukolsky curve results module run numerics fluxes",
    "waveform": "waveform dressing",
}
ROOMS = list(FLOORS)
HEADERS = {f"include/plunge/{name}.h": room for room in ROOMS for name in FLOORS[room].split()}

# Headers for the built-in modules, which are not installed. They stand on the floor of physics,
# but for the bisection, which every room may use.
INTERNAL = "include/internal/"
HEADERS[INTERNAL + "bisection.h"] = "common"

# These see only include/plunge/ and their own folder, and the modules INTERNAL too. The
# kernels' benchmark is not among them,
# since its purpose is to time private code.
CLIENTS = ("modules", "examples", "tools/cli")


def includes(path, tree):
    """The files of the tree that a file includes, found as the compiler would."""
    for name in re.findall(r'^\s*#\s*include\s*["<](.+?)[">]', tree[path], flags=re.M):
        places = (posixpath.join(top, name) for top in (posixpath.dirname(path), "include", ""))
        if found := [place for place in map(posixpath.normpath, places) if place in tree]:
            yield found[0]


def room_of(path):
    parts = PurePosixPath(path).parts
    if path.startswith(INTERNAL):
        return HEADERS.get(path, "physics")
    return parts[1] if parts[0] == "core" and parts[1] in FLOORS else HEADERS.get(path)


def folder_of(path):
    """A public header counts as a folder by itself. Kernels belong to the folder above them."""
    if path.startswith("include/"):
        return path
    return re.sub(r"/kernels?$", "", posixpath.dirname(path))


def fault_of(path, included):
    if included.startswith(INTERNAL) and path.startswith(("core/physics/", "modules/", INTERNAL)):
        return None
    if path.startswith(CLIENTS):
        if not included.startswith("include/plunge/") and folder_of(included) != folder_of(path):
            return f"{path} reaches past include/plunge/ to {included}"
    elif path.startswith("include/") and not included.startswith("include/plunge/"):
        return f"{path} is public, but includes the private {included}"
    elif included.startswith(CLIENTS) or (
        room_of(path)
        and room_of(included)
        and ROOMS.index(room_of(included)) > ROOMS.index(room_of(path))
    ):
        return f"{path} includes {included}, which is on a higher floor"
    return None


def faults(tree):
    """Every breach of the rules in a tree, which maps each path to its text."""
    found, arrows = [], {}
    for path in tree:
        if not path.startswith(CLIENTS) and not room_of(path):
            found.append(f"{path} is on no floor; move it, or add it to FLOORS")
        for included in includes(path, tree):
            if fault := fault_of(path, included):
                found.append(fault)
            elif folder_of(included) != folder_of(path):
                arrows.setdefault(folder_of(path), set()).add(folder_of(included))
    try:
        graphlib.TopologicalSorter(arrows).prepare()
    except graphlib.CycleError as circle:
        found.append("a circle of includes: " + " -> ".join(reversed(circle.args[1])))
    return found


def test_the_tree_keeps_to_its_floors():
    paths = [path for top in ("include", "core", *CLIENTS) for path in (ROOT / top).rglob("*.[ch]")]
    tree = {path.relative_to(ROOT).as_posix(): path.read_text() for path in sorted(paths)}
    assert "include/plunge/status.h" in includes("core/common/arena.h", tree)
    found = faults(tree)
    assert not found, "\n".join(found)


SOUND_TREE = {
    "include/plunge/store.h": "#include <stddef.h>",
    "include/plunge/task.h": "#include <plunge/store.h>",
    "include/plunge/hole.h": "",
    "include/internal/sums.h": "#include <plunge/hole.h>",
    "modules/scalar/sum.c": "#include <internal/sums.h>",
    "core/framework/store/store.h": "#include <plunge/store.h>",
    "core/framework/files/files.h": '#include "core/framework/store/store.h"',
    "core/framework/run/run.h": '#include "core/framework/files/files.h"',
    "core/physics/hole/radii.h": '#include "core/framework/run/run.h"',
    "modules/scalar/scalar.h": "#include <plunge/hole.h>",
    "modules/scalar/kernel/sums.c": '#include "../scalar.h"',
}


@pytest.mark.parametrize(
    ("path", "line", "fault"),
    [
        ("core/framework/store/a.c", '#include "core/framework/run/run.h"', "a circle"),
        ("include/plunge/store.h", "#include <plunge/task.h>", "a circle"),
        ("core/framework/run/a.c", "#include <plunge/hole.h>", "higher floor"),
        ("core/numerics/fits/a.c", '# include "../../framework/run/run.h"', "higher floor"),
        ("core/physics/hole/a.c", '#include "modules/scalar/scalar.h"', "higher floor"),
        ("include/plunge/task.h", "#include <plunge/hole.h>", "higher floor"),
        ("include/plunge/hole.h", '#include "core/framework/run/run.h"', "is public"),
        ("modules/orbit/a.c", '#include "core/physics/hole/radii.h"', "reaches past"),
        ("modules/orbit/a.c", '#include "../scalar/scalar.h"', "reaches past"),
        ("examples/drag/a.c", "#include <core/physics/hole/radii.h>", "reaches past"),
        ("examples/drag/a.c", "#include <internal/sums.h>", "reaches past"),
        ("include/plunge/task.h", "#include <internal/sums.h>", "is public"),
        ("tools/cli/a.c", '#include "core/framework/run/run.h"', "reaches past"),
        ("include/plunge/new.h", "", "on no floor"),
        ("core/attic/a.c", "", "on no floor"),
    ],
)
def test_each_kind_of_breach_is_found(path, line, fault):
    assert faults(SOUND_TREE) == []
    (found,) = faults(SOUND_TREE | {path: line})
    assert fault in found


def built_objects():
    """Each object of the library and the command, and its source. Stale objects are not listed."""
    for entry in json.loads((ROOT / "build/compile_commands.json").read_text()):
        built = Path(entry["directory"], re.search(r" -o (\S+)", entry["command"])[1])
        source = Path(entry["file"]).resolve().relative_to(ROOT).as_posix()
        if source.startswith(("core/", *CLIENTS)):
            yield built, source


def calls_between(objects):
    """For each source, the sources whose functions or data it uses."""
    homes, needs = {}, {}
    for built, source in objects:
        symbols = subprocess.run(["nm", "-gP", built], capture_output=True, text=True, check=True)
        for name, kind, *_ in map(str.split, symbols.stdout.splitlines()):
            if kind == "U":
                needs.setdefault(source, set()).add(name)
            else:
                homes[name] = source
    return {
        source: {homes[name] for name in names if name in homes} - {source}
        for source, names in needs.items()
    }


def circle_in(calls):
    """Files of which each calls the next, and the last is the first again; or none."""
    try:
        graphlib.TopologicalSorter(calls).prepare()
    except graphlib.CycleError as circle:
        return circle.args[1][::-1]
    return []


def test_no_files_call_each_other_in_a_circle():
    calls = calls_between(built_objects())
    assert "core/physics/hole/kerr.c" in calls["core/physics/hole/geodesic.c"]
    assert not (circle := circle_in(calls)), " -> ".join(circle)


def test_a_circle_of_calls_is_found():
    assert circle_in({"a.c": {"b.c", "c.c"}, "b.c": {"c.c"}}) == []
    assert set(circle_in({"a.c": {"b.c"}, "b.c": {"c.c"}, "c.c": {"b.c"}})) == {"b.c", "c.c"}
