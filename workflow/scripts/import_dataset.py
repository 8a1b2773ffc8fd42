from burstbench.study.logs import logged
from burstbench.study.steps.outside import import_dataset

with logged(snakemake.log[0]):
    import_dataset(snakemake.params.spec, snakemake.output.dataset)
