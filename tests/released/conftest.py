import functools
import io
import os
import subprocess
import sys
import tarfile

import pytest

from released.releases import COMMITS
from support import ROOT, shell


@pytest.fixture(scope="session")
def tree_of(tmp_path_factory):
    """Gives a folder that holds a release's source."""

    @functools.cache
    def tree_of(release):
        commit = COMMITS[release]
        archive = subprocess.run(["git", "-C", ROOT, "archive", commit], capture_output=True)
        if archive.returncode:
            pytest.fail(
                f"this test needs release {release}, commit {commit}, which is not in this copy's "
                "history. Use a full clone, or run: git fetch --unshallow",
                pytrace=False,
            )
        folder = tmp_path_factory.mktemp(f"release-{release}")
        with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
            files.extractall(folder, filter="data")
        return folder

    return tree_of


@pytest.fixture(scope="session")
def python_of(tree_of):
    """Gives the environment in which `import plunge` is a release's package on today's library."""

    @functools.cache
    def python_of(release):
        folder = tree_of(release) / "tools/python"
        (folder / "plunge/libplunge_waveform.so").symlink_to(ROOT / "build/libplunge_waveform.so")
        environment = os.environ | {"PYTHONPATH": str(folder)}
        code = "import importlib.util; print(importlib.util.find_spec('plunge').origin)"
        assert shell(sys.executable, "-c", code, env=environment).stdout.startswith(str(folder))
        return environment

    return python_of
