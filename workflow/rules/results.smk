TABLES = Asks(TASKS.tables)
VALIDATION = Asks(TASKS.validation)
RECORD = Asks(TASKS.record)
REPORT = Asks(TASKS.report)


rule tables:
    """Gather the scores, and rank the methods."""
    input:
        parts=every_replicate(SCORES) if TASKS.methods else [],
    output:
        scores=report("results/scores.tsv", caption="../report/scores.rst", category="Tables"),
        ranking=report("results/ranking.tsv", caption="../report/ranking.rst", category="Tables"),
        stability="results/stability.tsv",
        curves="results/work/curves.tsv",
    log:
        "results/logs/tables.log",
    benchmark:
        "results/benchmarks/tables.tsv"
    localrule: True
    conda:
        own_environment
    threads: TABLES.threads
    resources:
        mem_mb=TABLES.mem_mb,
        runtime=TABLES.runtime,
    params:
        spec=TABLES.spec,
        digests=TABLES.digests,
    script:
        "../scripts/tables.py"


rule validation:
    """Gather the comparisons with reference models."""
    input:
        parts=expand(COMPARISON, scenario=TASKS.references),
    output:
        validation=report(
            "results/validation.tsv", caption="../report/validation.rst", category="Tables"
        ),
    log:
        "results/logs/validation.log",
    benchmark:
        "results/benchmarks/validation.tsv"
    localrule: True
    conda:
        own_environment
    threads: VALIDATION.threads
    resources:
        mem_mb=VALIDATION.mem_mb,
        runtime=VALIDATION.runtime,
    params:
        spec=VALIDATION.spec,
        digests=VALIDATION.digests,
    script:
        "../scripts/validation.py"


rule record:
    """Note the config and the software, once the results are theirs."""
    input:
        "results/scores.tsv",
        "results/validation.tsv",
    output:
        config="results/config.yaml",
        versions="results/versions.tsv",
    log:
        "results/logs/record.log",
    benchmark:
        "results/benchmarks/record.tsv"
    localrule: True
    conda:
        own_environment
    threads: RECORD.threads
    resources:
        mem_mb=RECORD.mem_mb,
        runtime=RECORD.runtime,
    params:
        spec=RECORD.spec,
        digests=RECORD.digests,
    script:
        "../scripts/record.py"


rule report:
    """Draw the study on one page."""
    input:
        datasets=expand(DATASET, scenario=PLAN.points, replicate=1),
        config="results/config.yaml",
        scores="results/scores.tsv",
        stability="results/stability.tsv",
        curves="results/work/curves.tsv",
        validation="results/validation.tsv",
    output:
        page=report("results/report.html", caption="../report/report.rst", category="Report"),
    log:
        "results/logs/report.log",
    benchmark:
        "results/benchmarks/report.tsv"
    conda:
        own_environment
    threads: REPORT.threads
    resources:
        mem_mb=REPORT.mem_mb,
        runtime=REPORT.runtime,
    params:
        spec=REPORT.spec,
        digests=REPORT.digests,
    script:
        "../scripts/report.py"
