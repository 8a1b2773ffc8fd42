from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.merge import merge

    merge(
        snakemake.params.spec,
        snakemake.input.network,
        snakemake.input.shards,
        snakemake.output.dataset,
        snakemake.threads,
    )
