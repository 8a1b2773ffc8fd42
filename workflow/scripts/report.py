from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.report import make_report

    make_report(
        snakemake.params.spec,
        snakemake.input.datasets,
        snakemake.input.config,
        snakemake.output.page,
        snakemake.threads,
        scores=snakemake.input.scores,
        stability=snakemake.input.stability,
        curves=snakemake.input.curves,
        validation=snakemake.input.validation,
    )
