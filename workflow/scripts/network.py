from burstbench.study.logs import logged
from burstbench.study.steps.network import make_network

with logged(snakemake.log[0]):
    make_network(
        snakemake.params.spec, snakemake.output.network, snakemake.output.edges, snakemake.threads
    )
