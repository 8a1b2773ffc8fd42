from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.score import score_runs

    score_runs(
        snakemake.params.spec,
        snakemake.input.dataset,
        snakemake.input.outcomes,
        snakemake.input.answers,
        snakemake.output.scores,
        snakemake.output.edges,
    )
