"""What a study was made from: its config and its software."""

import platform
import re
from importlib import metadata

from burstbench import __version__
from burstbench.files import atomic_path


def write_record(config_text: str, config_path: str, versions_path: str) -> None:
    needs = [line for line in metadata.requires("burstbench") or () if "extra ==" not in line]
    names = [re.split(r"[^\w.-]", line)[0] for line in needs]
    versions = {
        "package": "version",
        "burstbench": __version__,
        "python": platform.python_version(),
        **{name: metadata.version(name) for name in names},
    }
    table = "".join(f"{name}\t{version}\n" for name, version in versions.items())
    for path, text in ((config_path, config_text), (versions_path, table)):
        with atomic_path(path) as scratch:
            scratch.write_text(text, encoding="utf-8")
