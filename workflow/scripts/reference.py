from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.reference import run_reference

    run_reference(
        snakemake.params.spec,
        snakemake.input.network,
        snakemake.output.cells,
        snakemake.output.table,
        snakemake.threads,
    )
