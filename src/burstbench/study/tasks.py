"""Each job of a study: what it is to do, what it depends on, and what it may cost.

A method of `Tasks` takes the wildcards of the rule that it is named after.
"""

import hashlib
import re
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from burstbench.inference.commands import files_named, split_function
from burstbench.inference.registry import METHODS
from burstbench.seeds import derive_seed
from burstbench.study import resources
from burstbench.study.code import file_digest, fingerprint, with_local_imports
from burstbench.study.config import as_yaml
from burstbench.study.plan import Plan
from burstbench.study.points import Imported, Point
from burstbench.study.resources import Cost
from burstbench.study.schema import Method

# The modules that are loaded by name, which `fingerprint` cannot follow.
_SIMULATION = "burstbench.simulation"
_RUNNER = (
    "burstbench.inference.runner",
    "burstbench.inference.supervisor",
    "burstbench.inference.builtin",
    "burstbench.inference.call_function",
)
_REDIRECTION = re.compile(r"""(>>?|\btee\s+(-a\s+)?)\s*("[^"]*"|'[^']*'|\S+)""")


class Task(NamedTuple):
    """A job runs again if its `spec` or its `digests` change."""

    spec: Any
    digests: list[str]
    cost: Cost


def _code(step: str, *more: str, unused: tuple[str, ...] = ()) -> str:
    return fingerprint(f"burstbench.study.steps.{step}", *more, unused=unused)


class Tasks:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.config = plan, plan.config
        self.methods = {method.name: method for method in plan.config.methods}
        self.networks = {point.network: point for point in plan.simulated}
        # The points of a sweep over noise share their cells, for which the first one stands.
        self.simulations = {point.simulation: point for point in reversed(plan.simulated)}
        self.references = [
            point.name
            for point in plan.simulated
            if point.scenario.reference and self.simulations[point.simulation] is point
        ]
        self._n_runs = len(self.methods) * sum(1 for _ in plan.replicates())

    def point(self, scenario: str) -> Point:
        point = self.plan.points[scenario]
        assert isinstance(point, Point)
        return point

    def maker(self, scenario: str) -> str:
        """The rule that writes a scenario's datasets."""
        point = self.plan.points[scenario]
        if isinstance(point, Imported):
            return "import_dataset"
        return "merge" if point.noise_spec(1) or self.plan.n_shards(point) > 1 else "simulate"

    def network(self, network: str, draw: str) -> Task:
        point = self.networks[network]
        size = self.plan.sizes[point.name]
        unused = () if point.scenario.network.fit else ("burstbench.experiments.fit",)
        if size.balancing_seconds:
            code = _code("network", _SIMULATION, unused=unused)
        else:
            code = _code("network", unused=(*unused, "burstbench.experiments.balance"))
        digests = [code, *self.plan.files[point.name]]
        return Task(point.network_spec(draw), digests, resources.of_network(size))

    def simulate(self, scenario: str, replicate: str) -> Task:
        spec = self.point(scenario).simulation_spec(int(replicate))
        cost = resources.of_simulation(self.plan.sizes[scenario].data)
        return Task(spec, [_code("simulate", _SIMULATION)], cost)

    def shard(self, simulation: str, replicate: str, shard: str) -> Task:
        point = self.simulations[simulation]
        spec, n_shards = point.simulation_spec(int(replicate)), self.plan.n_shards(point)
        first, end = (spec["cells_per_time"] * k // n_shards for k in (int(shard) - 1, int(shard)))
        layers = list(dict.fromkeys([*spec["layers"], "protein"]))  # merging needs the proteins
        spec |= {"first_cell": first, "cells_per_time": end - first, "layers": layers}
        cost = resources.of_simulation(self.plan.sizes[point.name].data, n_shards)
        return Task(spec, [_code("simulate", _SIMULATION)], cost)

    def merge(self, scenario: str, replicate: str) -> Task:
        point = self.point(scenario)
        numbers = range(1, self.plan.n_shards(point) + 1)
        spec = {
            "shards": [self.shard(point.simulation, replicate, str(k)).spec for k in numbers],
            "layers": point.scenario.layers,
            "noise": point.noise_spec(int(replicate)),
        }
        cost = resources.of_copying(self.plan.sizes[scenario].data, len(numbers))
        return Task(spec, [_code("merge", _SIMULATION)], cost)

    def import_dataset(self, scenario: str, replicate: str) -> Task:
        point = self.plan.points[scenario]
        assert isinstance(point, Imported)
        digests = [_code("outside"), self.plan.files[scenario][int(replicate) - 1]]
        cost = resources.of_copying(self.plan.sizes[scenario].data)
        return Task(point.source(int(replicate)), digests, cost)

    def reference(self, scenario: str) -> Task:
        ours, theirs = self.point(scenario).reference_specs()
        work = self.plan.sizes[scenario].reference
        assert work
        spec = {"scenario": scenario, "ours": ours, "theirs": theirs}
        return Task(spec, [_code("reference", _SIMULATION)], resources.of_reference(work))

    def infer(self, scenario: str, replicate: str, method: str) -> Task:
        """Its spec holds the fields of `Job`, but for the paths and threads."""
        entry = self.methods[method]
        fields = {"function", "command", "params", "data", "regulators", "time_limit"}
        spec = entry.model_dump(include=fields) | {
            "method": entry.builtin,
            "seed": derive_seed(self.plan.points[scenario].seed, "inference", int(replicate)),
        }
        size = self.plan.sizes[scenario]
        pairs = resources.count_pairs(size, entry.regulators)
        cost = resources.of_inference(size, pairs, entry.builtin, entry.time_limit)
        cost = cost._replace(threads=entry.threads, mb=entry.mem_mb or cost.mb)
        return Task(spec, self._method_digests[method], cost)

    @cached_property
    def _method_digests(self) -> dict[str, list[str]]:
        return {name: _digests_of(method) for name, method in self.methods.items()}

    @cached_property
    def staged(self) -> dict[str, dict[str, str]]:
        """The runs in environments of their own, by `token`."""
        runs = [
            {"scenario": scenario, "replicate": str(replicate), "method": name}
            for name, method in self.methods.items()
            if method.isolated
            for scenario, replicate in self.plan.replicates()
        ]
        return {token(**run): run for run in runs}

    def stage(self, token: str) -> Task:
        return self.infer(**self.staged[token])

    def score(self, scenario: str, replicate: str) -> Task:
        spec = {
            "labels": {"scenario": scenario, "replicate": int(replicate)},
            "methods": list(self.methods),
            "options": self.config.scoring.model_dump(),
        }
        size = self.plan.sizes[scenario]
        pairs = [resources.count_pairs(size, method.regulators) for method in self.config.methods]
        return Task(spec, [_code("score")], resources.of_scoring(pairs))

    def tables(self) -> Task:
        # The order of the scenarios is in the spec, as Snakemake ignores that of the input.
        return Task(list(self.plan.points), [_code("tables")], resources.of_tables(self._n_runs))

    def validation(self) -> Task:
        return Task(self.references, [_code("validation")], Cost())

    def record(self) -> Task:
        return Task(as_yaml(self.config), [fingerprint("burstbench")], Cost())

    def report(self) -> Task:
        spec = {
            "scenarios": [_report_entry(point) for point in self.plan.points.values()],
            "methods": [
                {"name": name, "builtin": method.builtin, "data": method.data}
                for name, method in self.methods.items()
            ],
            "scoring": self.config.scoring.model_dump(),
        }
        digests = [_code("report", _SIMULATION, "burstbench.report")]
        return Task(spec, digests, resources.of_report(self._n_runs))


def token(scenario: str, replicate: str, method: str) -> str:
    """The name of a run's folder, which must not tell the method which scenario it is given."""
    return hashlib.sha256(f"{scenario}/{replicate}/{method}".encode()).hexdigest()[:16]


def _digests_of(method: Method) -> list[str]:
    if method.builtin:
        return [fingerprint(*_RUNNER, METHODS[method.builtin].module)]
    if method.function:
        files = [split_function(method.function)[0]]
    else:  # a file that the command writes would run it again for ever
        files = files_named(_REDIRECTION.sub("", str(method.command)))
    files += map(Path, method.files or ())
    files = [file for script in files for file in with_local_imports(script)]
    environments = [name for name in (method.conda, method.container) if name]
    files += filter(Path.is_file, map(Path, environments))
    return [fingerprint(*_RUNNER), *environments, *map(file_digest, files)]


def _report_entry(point: Point | Imported) -> dict[str, Any]:
    if isinstance(point, Imported):
        return {"name": point.name}
    scenario, simulation = point.scenario, point.control_spec()
    del simulation["cells_per_time"]
    entry = {
        "name": point.name,
        "catalog": scenario.network.catalog,
        "reference_model": scenario.reference and scenario.reference.model,
        "fit": scenario.network.fit,
        "simulation": simulation,
    }
    if point.swept:
        parameter, value = point.swept
        entry["point"] = {"sweep": scenario.name, "parameter": parameter, "value": value}
    return entry
