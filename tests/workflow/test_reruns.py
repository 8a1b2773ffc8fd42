"""Never stale, never wasteful: a change runs what depends on it, and nothing else."""

import shutil
from pathlib import Path

import burstbench
from burstbench.study import HOME
from burstbench.tables.write import read_back

LAST = {"tables", "record", "report"}
OWN = ("own-capture-1", "own-capture-0.5")


def after(*datasets):
    steps = ("infer/{}/pearson", "infer/{}/crash", "score/{}")
    return LAST | {step.format(dataset) for step in steps for dataset in datasets}


def test_a_second_run_does_nothing_even_if_files_were_touched(copy):
    for path in (copy.config_path, *copy.folder.glob("*.tsv"), *copy.folder.glob("beeline/*")):
        path.touch()
    assert "Nothing to be done" in copy.run()


def test_additions_run_only_what_is_new(copy):
    first, own, outside = copy.config["scenarios"]
    own["sweep"]["capture"].append(0.1)
    added = {"name": "new", "network": {"catalog": "toggle"}}
    copy.configure(scenarios=[added, outside, own, first | {"replicates": 2}])
    assert copy.due() == after("new/rep1", "NA/rep2", "own-capture-0.1/rep1") | {
        "network/new/shared",
        "simulate/new/rep1",
        "simulate/NA/rep2",
        "merge/own-capture-0.1/rep1",
    }


def test_a_changed_parameter_or_file_runs_its_own_scenario(copy):
    first, own, outside = copy.config["scenarios"]
    copy.configure(scenarios=[first | {"cells_per_time": 31}, own, outside])
    network = copy.folder / own["network"]["file"]
    network.write_text(network.read_text().replace("4", "5"))
    assert copy.due() == after("NA/rep1", *(f"{name}/rep1" for name in OWN)) | {
        *("simulate/NA/rep1", "reference/NA", "validation"),
        *("network/own/shared", "unmeasured_shard/own/rep1/1"),
        *(f"merge/{name}/rep1" for name in OWN),
    }


def test_changed_code_runs_the_steps_that_use_it(copy, tmp_path):
    package = tmp_path / "source/burstbench"
    shutil.copytree(Path(burstbench.__file__).parent, package)
    if not (package / "workflow").exists():
        (package / "workflow").symlink_to(HOME / "workflow")

    def due_after_editing(*files):
        for file in files:
            (package / file).write_text((package / file).read_text() + "\n")
        return copy.due(PYTHONPATH=str(package.parent))

    others = "report/templates/report.html", "inference/methods/clr.py", "experiments/balance.py"
    assert due_after_editing(*others) == {"record", "report"}
    assert due_after_editing("simulation/kernels/bursty.py") == {
        *after("NA/rep1", *(f"{name}/rep1" for name in OWN)),
        *("simulate/NA/rep1", "reference/NA", "validation", "unmeasured_shard/own/rep1/1"),
        *(f"merge/{name}/rep1" for name in OWN),
    }


def test_what_is_removed_leaves_the_results_and_an_edited_method_runs_alone(copy):
    mine = {"name": "mine", "function": "mine.py:infer", "params": {"power": 3}}
    copy.configure(scenarios=copy.config["scenarios"][2:], methods=["pearson", mine])
    assert "rule import_dataset" not in copy.run()
    scores = read_back(copy.results / "scores.tsv", text=["scenario"])
    assert scores[["scenario", "method", "status"]].to_numpy().tolist() == [
        ["007", "pearson", "ok"],
        ["007", "mine", "ok"],
    ]
    assert read_back(copy.results / "validation.tsv").empty
    assert "own-capture" not in (copy.results / "report.html").read_text()

    script = copy.folder / "mine.py"
    script.write_text(script.read_text().replace("corr", "cov"))
    assert copy.due() == LAST | {"infer/007/rep1/mine", "score/007/rep1"}
