from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.simulate import simulate_cells

    simulate_cells(
        snakemake.params.spec, snakemake.input.network, snakemake.output.cells, snakemake.threads
    )
