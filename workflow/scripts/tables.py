from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.tables import write_scores

    write_scores(
        snakemake.input,
        scores=snakemake.output.scores,
        ranking=snakemake.output.ranking,
        stability=snakemake.output.stability,
        curves=snakemake.output.curves,
    )
