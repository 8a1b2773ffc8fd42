from burstbench.study.logs import logged
from burstbench.study.steps.record import write_record

with logged(snakemake.log[0]):
    write_record(snakemake.params.spec, snakemake.output.config, snakemake.output.versions)
