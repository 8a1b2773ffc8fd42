from burstbench.study.code import fingerprint
from burstbench.verification import TOPICS


rule verify:
    """Fails if a check did. It has no output, so the tables and plots outlive a failure."""
    input:
        "results/verify/checks.tsv",
    log:
        "results/logs/verify/verify.log",
    localrule: True
    conda:
        own_environment
    script:
        "../scripts/verify.py"


rule verify_topic:
    output:
        "results/work/verify/{topic}.tsv",
    log:
        "results/logs/verify/{topic}.log",
    benchmark:
        "results/benchmarks/verify/{topic}.tsv"
    wildcard_constraints:
        topic=any_of(TOPICS),
    conda:
        own_environment
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: 2000 * attempt,
        runtime=lambda wildcards, attempt: 15 * attempt,
    params:
        seed=PLAN.config.seed,
        code=lambda wildcards: fingerprint("burstbench.verification", "burstbench.simulation"),
    script:
        "../scripts/verify_topic.py"


rule verify_verdicts:
    input:
        expand("results/work/verify/{topic}.tsv", topic=TOPICS),
    output:
        checks="results/verify/checks.tsv",
        comparisons="results/verify/comparisons.tsv",
        plots=expand("results/verify/{plot}.png", plot=[*TOPICS, "p_values"]),
    log:
        "results/logs/verify/verdicts.log",
    localrule: True
    conda:
        own_environment
    script:
        "../scripts/verify_verdicts.py"
