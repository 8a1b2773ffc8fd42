RUNS = Asks(TASKS.infer, "quick_inference")
STAGED_RUNS = Asks(TASKS.stage)
SCORINGS = Asks(TASKS.score, "quick_scoring")


rule infer:
    """Run one method on one dataset. A method that fails leaves a status, and no error."""
    input:
        dataset=DATASET,
    output:
        outcome=OUTCOME,
        answer=ANSWER,
    log:
        METHOD_LOG,
    benchmark:
        "results/benchmarks/infer/{scenario}/rep{replicate}/{method}.tsv"
    wildcard_constraints:
        scenario=any_of(PLAN.points),
        replicate=NUMBER,
        method=any_of(name for name, entry in TASKS.methods.items() if not entry.isolated),
    group:
        RUNS.group
    conda:
        own_environment
    threads: RUNS.threads
    resources:
        mem_mb=RUNS.mem_mb,
        runtime=RUNS.runtime,
    params:
        recipe=RUNS.recipe,
        command=lambda wildcards, input, threads: runner("run", wildcards, input.dataset, threads),
    shell:
        "{params.command}"


rule stage:
    """Write the input of a method that has a Conda environment or container."""
    input:
        dataset=lambda wildcards: DATASET.format(**TASKS.staged[wildcards.token]),
    output:
        script=f"{STAGE}/run.sh",
    log:
        "results/logs/stage/{token}.log",
    benchmark:
        "results/benchmarks/stage/{token}.tsv"
    wildcard_constraints:
        token=TOKEN,
    conda:
        own_environment
    threads: STAGED_RUNS.threads
    resources:
        mem_mb=STAGED_RUNS.mem_mb,
        runtime=STAGED_RUNS.runtime,
    params:
        recipe=STAGED_RUNS.recipe,
        command=lambda wildcards, input, threads: runner(
            "stage", TASKS.staged[wildcards.token], input.dataset, threads
        ),
    shell:
        "{params.command} 2> {log:q}"


rule infer_in_environment:
    """Run it there, where burstbench may be absent."""
    input:
        script=f"{STAGE}/run.sh",
    output:
        ending=f"{STAGE}/ending.json",
    log:
        "results/logs/infer_in_environment/{token}.log",
    benchmark:
        "results/benchmarks/infer_in_environment/{token}.tsv"
    wildcard_constraints:
        token=TOKEN,
    conda:
        conda_of
    container:
        lambda wildcards: staged_method(wildcards).container
    threads: STAGED_RUNS.threads
    resources:
        mem_mb=STAGED_RUNS.mem_mb,
        runtime=STAGED_RUNS.runtime,
    params:
        recipe=STAGED_RUNS.recipe,
    shell:
        "bash {input.script:q} 2> {log:q}"


rule collect:
    """Take up what it wrote."""
    input:
        dataset=DATASET,
        ending=lambda wildcards: f"{STAGE}/ending.json".format(token=token(**wildcards)),
    output:
        outcome=OUTCOME,
        answer=ANSWER,
    log:
        METHOD_LOG,
    benchmark:
        "results/benchmarks/collect/{scenario}/rep{replicate}/{method}.tsv"
    wildcard_constraints:
        scenario=any_of(PLAN.points),
        replicate=NUMBER,
        method=any_of(name for name, entry in TASKS.methods.items() if entry.isolated),
    localrule: True
    conda:
        own_environment
    threads: 1
    resources:
        mem_mb=500,
        runtime=10,
    params:
        recipe=RUNS.recipe,
        command=lambda wildcards, input: runner("collect", wildcards, input.dataset),
    shell:
        "{params.command}"


rule score:
    """Score every method's answer against the dataset's truth."""
    input:
        dataset=DATASET,
        outcomes=expand(OUTCOME, method=TASKS.methods, allow_missing=True),
        answers=expand(ANSWER, method=TASKS.methods, allow_missing=True),
    output:
        scores=SCORES,
        edges=directory("results/top_edges/{scenario}/rep{replicate}"),
    log:
        "results/logs/score/{scenario}/rep{replicate}.log",
    benchmark:
        "results/benchmarks/score/{scenario}/rep{replicate}.tsv"
    wildcard_constraints:
        scenario=any_of(PLAN.points),
        replicate=NUMBER,
    group:
        SCORINGS.group
    conda:
        own_environment
    threads: SCORINGS.threads
    resources:
        mem_mb=SCORINGS.mem_mb,
        runtime=SCORINGS.runtime,
    params:
        spec=SCORINGS.spec,
        digests=SCORINGS.digests,
    script:
        "../scripts/score.py"
