from burstbench.study.logs import logged
from burstbench.study.steps.simulate import simulate_cells

with logged(snakemake.log[0]):
    simulate_cells(
        snakemake.params.spec, snakemake.input.network, snakemake.output.cells, snakemake.threads
    )
