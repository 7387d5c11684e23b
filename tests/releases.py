"""The releases, taken from git."""

import io
import os
import shutil
import subprocess
import sys
import tarfile

import pytest
from helpers import ROOT

RELEASES = FIRST, SECOND, THIRD, FOURTH = "4763216", "41dc10a", "34cc17a", "f49d9a8"


def python(*arguments, release=None, cwd=None):
    environment = os.environ | ({"PYTHONPATH": str(release / "src")} if release else {})
    done = subprocess.run(
        [sys.executable, *map(str, arguments)], cwd=cwd, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


def checked_out(commit, folder):
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True) if shutil.which("git") else None
    if not archive or archive.returncode:
        pytest.skip("needs the git history")
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    return folder


def old_workspace(release, folder):
    python("-m", "waal", "init", folder, release=release)
    return folder


def data_of_the_releases(shared, folder):
    """Their studies name two sets of tracks that we may not use, so the 2009 tracks stand in for both."""
    shutil.copytree(shared / "data", folder, copy_function=os.symlink)
    for name in ("south_georgia_2012", "crozet_2013"):
        (folder / f"tracks/{name}.csv").symlink_to(shared / "data/tracks/south_georgia_2009.csv")
    return folder
