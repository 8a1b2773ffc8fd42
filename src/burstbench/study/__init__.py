"""A study: its config, and the steps that the workflow runs."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
# A wheel holds workflow/, config/ and examples/ inside the package, a checkout at its root.
HOME = _PACKAGE if (_PACKAGE / "workflow").is_dir() else _PACKAGE.parents[1]
SNAKEFILE = str(HOME / "workflow" / "Snakefile")
