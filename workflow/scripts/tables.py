from burstbench.study.logs import logged
from burstbench.study.steps.tables import write_scores

with logged(snakemake.log[0]):
    write_scores(
        snakemake.input,
        scores=snakemake.output.scores,
        ranking=snakemake.output.ranking,
        stability=snakemake.output.stability,
        curves=snakemake.output.curves,
    )
