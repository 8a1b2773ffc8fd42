import gc
import os
import re
import shlex
import sys
from functools import cache
from pathlib import Path

from burstbench.errors import InputError
from burstbench.inference.job import Job
from burstbench.study.config import gather
from burstbench.study.plan import make_plan
from burstbench.study.summary import summarise
from burstbench.study.tasks import Tasks, token

NETWORK = "results/networks/{network}/{draw}.json"
DATASET = "results/datasets/{scenario}/rep{replicate}/data.h5ad"
SHARD = "results/work/shards/{simulation}/rep{replicate}/{shard}.h5ad"
KEPT_SHARD = "results/work/unmeasured/{simulation}/rep{replicate}/{shard}.h5ad"
COMPARISON = "results/work/validation/{scenario}.tsv"
OUTCOME = "results/work/runs/{scenario}/rep{replicate}/{method}.json"
ANSWER = "results/work/runs/{scenario}/rep{replicate}/{method}.answer"
METHOD_LOG = "results/logs/infer/{scenario}/rep{replicate}/{method}.log"
STAGE = "results/work/staged/{token}"
SCORES = "results/work/scores/{scenario}/rep{replicate}.json"
NUMBER = r"[1-9]\d*"
TOKEN = r"[0-9a-f]+"


def read_plan():
    """Files are read again as text, because Snakemake's parser takes the gene NO for False."""
    try:
        given = config
        if not workflow.modifier.skip_configfile:  # which a module with its own config does
            settings = workflow.config_settings
            given = gather(settings.configfiles, settings.config)
        return make_plan(given, memo=Path(".snakemake", "burstbench.json"))
    except (InputError, OSError) as error:
        sys.exit(f"burstbench: error: {error}")


def tell_of_doubts():
    deployed = {way.name.lower() for way in workflow.deployment_settings.deployment_method}
    notes = PLAN.notes + [
        f"{method.name} runs outside its {key} environment unless you add --sdm {way}."
        for method in PLAN.config.methods
        for key, way in (("conda", "conda"), ("container", "apptainer"))
        if getattr(method, key) and way not in deployed
    ]
    for note in notes:
        logger.warning(f"burstbench: {note}")


def tell_of_failures():
    for job in workflow.dag.jobs:
        if job.rule.name == "tables" and TASKS.methods:
            print(f"burstbench: {summarise(job.output.scores)}", file=sys.stderr)


gc.set_threshold(100_000)  # or it would scan the graph of a large study again and again
PLAN = read_plan()
TASKS = Tasks(PLAN)
if workflow.is_main_process:
    tell_of_doubts()


class Asks:
    """A rule's directives, from the `Task` that a function gives for its wildcards."""

    def __init__(self, task, group=None):
        task = cache(task)
        self.spec = lambda wildcards: task(**wildcards).spec
        self.digests = lambda wildcards: task(**wildcards).digests
        self.recipe = lambda wildcards: task(**wildcards)[:2]  # both, for a shell command
        self.threads = lambda wildcards: task(**wildcards).cost.threads
        self.mem_mb = lambda wildcards, attempt: task(**wildcards).cost.mem_mb(attempt)
        self.runtime = lambda wildcards, attempt: task(**wildcards).cost.minutes(attempt)
        self.group = lambda wildcards: group if task(**wildcards).cost.is_quick else None


def own_environment(wildcards):
    """Snakemake's environment holds burstbench, so our rules stay in it under --sdm conda."""
    return None


def any_of(names):
    return "|".join(map(re.escape, names)) or "(?!)"


def made_by(rule):
    return any_of(name for name in PLAN.points if TASKS.maker(name) == rule)


def every_replicate(pattern, **more):
    return [
        path
        for scenario, replicate in PLAN.replicates()
        for path in expand(pattern, scenario=scenario, replicate=replicate, **more)
    ]


def network_of(wildcards):
    if "simulation" in wildcards.keys():
        point = TASKS.simulations[wildcards.simulation]
    else:
        point = TASKS.point(wildcards.scenario)
    return NETWORK.format(network=point.network, draw=point.draw(wildcards.get("replicate", 1)))


def shards_of(wildcards):
    point = TASKS.point(wildcards.scenario)
    return expand(
        KEPT_SHARD if point.noise_spec(1) else SHARD,
        simulation=point.simulation,
        replicate=wildcards.replicate,
        shard=range(1, PLAN.n_shards(point) + 1),
    )


def runner(step, run, dataset, threads=1):
    """The command for one step of a method's run. Its paths take on a module's prefix."""
    prefix = dataset.removesuffix(DATASET.format(**run))
    patterns = {"answer": ANSWER, "outcome": OUTCOME, "log": METHOD_LOG}
    paths = {name: prefix + pattern.format(**run) for name, pattern in patterns.items()}
    job = Job(dataset=dataset, threads=threads, **paths, **TASKS.infer(**run).spec)
    folder = [] if step == "run" else [prefix + STAGE.format(token=token(**run))]
    program = [sys.executable, "-P", "-m", "burstbench.inference.runner"]
    return shlex.join([*program, step, job.to_json(), *folder])


def staged_method(wildcards):
    return TASKS.methods[TASKS.staged[wildcards.token]["method"]]


def conda_of(wildcards):
    """Snakemake would look for a relative path beside this file."""
    name = staged_method(wildcards).conda
    return os.path.abspath(name) if name and os.path.exists(name) else name
