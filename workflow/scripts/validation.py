from burstbench.study.logs import logged
from burstbench.study.steps.validation import write_validation

with logged(snakemake.log[0]):
    write_validation(snakemake.input, snakemake.output.validation)
