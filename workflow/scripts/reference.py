from burstbench.study.logs import logged
from burstbench.study.steps.reference import run_reference

with logged(snakemake.log[0]):
    run_reference(
        snakemake.params.spec,
        snakemake.input.network,
        snakemake.output.cells,
        snakemake.output.table,
        snakemake.threads,
    )
