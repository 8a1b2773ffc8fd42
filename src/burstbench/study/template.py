"""A new study: a folder with a config to edit, and a Snakefile that runs the installed workflow."""

from pathlib import Path

from burstbench.errors import InputError
from burstbench.files import atomic_path
from burstbench.study import HOME

# Not a copy of the workflow, which would fall out of step with the package at an upgrade.
_SNAKEFILE = b"""from burstbench.study import SNAKEFILE


include: SNAKEFILE


rule default:
    input:
        rules.all.input,
"""
_COPIED = {"config": "config", "examples": "examples", "workflow/profiles": "profiles"}


def init_study(folder: Path) -> None:
    """Write nothing at all if one of the files exists."""
    contents = {folder / "Snakefile": _SNAKEFILE}
    for source, target in _COPIED.items():
        for file in sorted((HOME / source).rglob("*")):
            if file.is_file() and "__pycache__" not in file.parts:
                contents[folder / target / file.relative_to(HOME / source)] = file.read_bytes()
    for path in contents:
        for obstacle in filter(Path.is_file, (path, *path.parents)):
            raise InputError(f"{obstacle} exists. Delete it, or choose another folder.")
    for path, content in contents.items():
        with atomic_path(path) as scratch:
            scratch.write_bytes(content)
