from burstbench.study.logs import logged
from burstbench.study.steps.report import make_report

with logged(snakemake.log[0]):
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
