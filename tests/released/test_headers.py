"""Today's headers and libraries still offer all that a release's did, with the same layout."""

import functools
import re

import pytest

from released.releases import STORED_BY_1_2, STORED_BY_1_3, build, each_release
from support import ROOT, shell


def headers_of(tree):
    return sorted(path.name for path in (tree / "include/plunge").glob("*.h"))


def including(headers):
    return "".join(f"#include <plunge/{name}>\n" for name in headers)


def preprocessed(tree, headers, *flags):
    words = ("cc", "-E", "-P", *flags, f"-I{tree}/include", "-xc", "-")
    return shell(*words, input=including(headers)).stdout


def prototypes(tree):
    """The declarations of plunge's functions and constant objects, by name."""
    code = preprocessed(tree, headers_of(tree))
    functions = re.findall(
        r"^((?!static|typedef)\w[\w *]*\b(plunge_\w+)\([^;{]*;)", code, flags=re.M
    )
    objects = re.findall(r"^extern const plunge_\w+ [^;(]*;", code, flags=re.M)
    return {name: text for text, name in functions} | {
        name: text for text in objects for name in re.findall(r"(\w+)[,;]", text)
    }


def exported_by(library):
    return set(shell("nm", "-D", "--defined-only", ROOT / "build" / library).stdout.split())


@pytest.mark.parametrize("stored", [STORED_BY_1_2, STORED_BY_1_3], ids=["1.2", "1.3"])
def test_the_waveform_library_alone_still_exports_all_that_it_did(stored):
    released = set((stored / "waveform-exports.txt").read_text().split())
    assert "plunge_modes" in released
    assert released - exported_by("libplunge_waveform.so") == set()


@each_release
def test_every_function_is_still_exported_with_the_same_type(tree_of, release):
    declared = prototypes(tree_of(release))
    assert len(declared) > 80
    assert set(declared) - exported_by("libplunge.so") == set()
    again = including(headers_of(tree_of(release))) + "\n".join(declared.values())
    shell("cc", "-fsyntax-only", f"-I{ROOT}/include", "-xc", "-", input=again)


@functools.cache
def names(tree, header):
    code = preprocessed(tree, [header], "-dD")
    return set(re.findall(r"\bplunge_\w+|\bPLUNGE_\w+\b(?<!_H)", code))


@each_release
def test_every_header_still_declares_all_that_it_did(tree_of, release):
    for header in headers_of(tree_of(release)):
        assert names(tree_of(release), header) - names(ROOT, header) == set(), header


def test_the_manual_lists_every_public_header():
    listed = re.findall(r"^\| \[`(\w+\.h)`\]", (ROOT / "docs/headers.md").read_text(), flags=re.M)
    assert sorted(listed) == headers_of(ROOT)


def members_of(body):
    for declaration in body.split(";")[:-1]:
        function = re.search(r"\(\*(\w+)\)", declaration)
        plain = re.sub(r"\[.*?\]", "", declaration)
        yield from [function[1]] if function else re.findall(r"(\w+)\s*(?:,|$)", plain)


@each_release
def test_every_struct_and_enum_keeps_its_layout(tree_of, release, tmp_path):
    """Only a struct that begins with its size may grow, and only at its end."""
    headers = headers_of(tree_of(release))
    code = preprocessed(tree_of(release), headers)
    facts = []
    for body in re.findall(r"\benum \{(.*?)\}", code, flags=re.S):
        facts += re.findall(r"\bPLUNGE_\w+", body)
    for body, name in re.findall(r"typedef struct(?: \w+)? \{([^{}]*)\} (plunge_\w+);", code):
        members = list(members_of(body))
        facts += [f"offsetof({name}, {member})" for member in members]
        facts += [f"sizeof((({name} *)0)->{member})" for member in members]
        facts += [] if members[0] == "size" else [f"sizeof({name})"]
    for name in ("module", "force", "variable", "solver", "particle"):
        assert f"sizeof(plunge_{name})" in facts

    lines = "".join(f'printf("{fact} = %ld\\n", (long){fact});\n' for fact in facts)
    source = tmp_path / "layout.c"
    source.write_text(f"{including(headers)}#include <stdio.h>\nint main(void) {{\n{lines}}}\n")
    then, now = (
        shell(build(tree, source, tmp_path / "layout")).stdout for tree in (tree_of(release), ROOT)
    )
    assert then.splitlines() == now.splitlines()
