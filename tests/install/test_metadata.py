"""The files that describe the package to conda and to the workflow catalog."""

import tomllib
from pathlib import Path

import yaml

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]


def test_the_conda_environment_asks_for_what_the_package_does():
    *from_conda, from_pip = yaml.safe_load((ROOT / "environment.yml").read_text())["dependencies"]
    # conda's matplotlib adds Qt; matplotlib-base is what pip installs.
    found = [name.replace("matplotlib-base", "matplotlib") for name in from_conda + from_pip["pip"]]
    extra = ["python" + PROJECT["requires-python"], "pip", "--editable ."]
    assert sorted(found) == sorted(PROJECT["dependencies"] + extra)


def test_the_layout_is_what_the_workflow_catalog_requires():
    usage = yaml.safe_load((ROOT / ".snakemake-workflow-catalog.yml").read_text())["usage"]
    assert any(usage["software-stack-deployment"].values())
    assert (ROOT / "workflow/Snakefile").is_file()
    assert list((ROOT / "workflow/rules").glob("*.smk"))
    assert (ROOT / "config/README.md").is_file()
    readme = (ROOT / "README.md").read_text().lower()
    assert "snakemake" in readme
    assert "workflow" in readme
