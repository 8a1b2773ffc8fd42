"""The workflow inside another, and methods inside environments of their own."""

import re

from burstbench.study import HOME
from burstbench.tables.write import read_back

PARENT = """\
from burstbench.study import SNAKEFILE

configfile: "config/config.yaml"

module benchmark:
    snakefile: SNAKEFILE
    config: config
    prefix: "inner"

use rule * from benchmark as benchmark_*
"""


def test_a_module_with_a_prefix_runs_methods_that_name_an_environment(fresh):
    (fresh.folder / "Snakefile").write_text(PARENT)
    (fresh.folder / "mine.yaml").write_text("dependencies: [gawk]\n")
    command = "awk -f examples/early_first.awk {pseudotime} {expression} > {output}"
    methods = [
        {"name": "here", "command": command},
        {"name": "there", "command": command, "conda": "mine.yaml", "container": "docker://gawk"},
    ]
    fresh.configure(methods=methods)
    output = fresh.run("inner/results/scores.tsv")
    assert "there runs outside its conda environment unless you add --sdm conda" in output
    here, there = read_back(fresh.folder / "inner/results/scores.tsv").itertuples()
    assert (here.status, there.status) == ("ok", "ok")
    assert here.average_precision == there.average_precision
    assert (fresh.folder / there.log).exists()
    assert not fresh.results.exists()


def test_snakemake_is_given_each_methods_environment(fresh):
    (fresh.folder / "mine.yaml").write_text("dependencies: [anndata]\n")
    method = {"function": "mine.py:infer"}
    methods = [
        method | {"name": "a", "conda": "mine.yaml"},
        method | {"name": "b", "container": "docker://b"},
    ]
    fresh.configure(methods=methods)
    with (fresh.folder / "Snakefile").open("a") as snakefile:
        snakefile.write(
            "onstart:\n"
            "    for job in workflow.dag.jobs:\n"
            "        conda = job.conda_env_spec and job.conda_env_spec.file.get_path_or_uri(True)\n"
            "        print('ENVIRONMENT', job.name, conda, job.container_img_url)\n"
            "    raise SystemExit\n"
        )
    found = re.findall(r"ENVIRONMENT (\w+) (?!None None)(.*)", fresh.run())
    assert set(found) == {
        ("infer_in_environment", f"{fresh.folder / 'mine.yaml'} None"),
        ("infer_in_environment", "None docker://b"),
    }


def test_the_checkouts_snakefile_plans_the_default_study(fresh):
    fresh.config_path.unlink()
    due = fresh.due("--snakefile", HOME / "Snakefile")
    assert {"simulate/bn8/rep3", "reference/fn4", "infer/tree10/rep1/cardamom", "report"} <= due
