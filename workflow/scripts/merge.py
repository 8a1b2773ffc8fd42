from burstbench.study.logs import logged
from burstbench.study.steps.merge import merge

with logged(snakemake.log[0]):
    merge(
        snakemake.params.spec,
        snakemake.input.network,
        snakemake.input.shards,
        snakemake.output.dataset,
        snakemake.threads,
    )
