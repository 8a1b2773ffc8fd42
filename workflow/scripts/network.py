from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.network import make_network

    make_network(
        snakemake.params.spec, snakemake.output.network, snakemake.output.edges, snakemake.threads
    )
