from burstbench.paper import FIGURES
from burstbench.study.code import fingerprint


rule paper:
    input:
        expand("results/paper/{figure}.{kind}", figure=FIGURES, kind=["png", "pdf", "tsv"]),


rule paper_figure:
    output:
        table="results/paper/{figure}.tsv",
        pictures=multiext("results/paper/{figure}", ".png", ".pdf"),
    log:
        "results/logs/paper/{figure}.log",
    benchmark:
        "results/benchmarks/paper/{figure}.tsv"
    wildcard_constraints:
        figure=any_of(FIGURES),
    conda:
        own_environment
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 1000 * attempt,
        runtime=lambda wildcards, attempt: 10 * attempt,
    params:
        seed=PLAN.config.seed,
        code=lambda wildcards: fingerprint("burstbench.paper", "burstbench.simulation"),
    script:
        "../scripts/paper_figure.py"
