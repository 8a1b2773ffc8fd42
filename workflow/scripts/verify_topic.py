from burstbench.study.logs import logged
from burstbench.tables.write import write_table
from burstbench.verification.suite import run_topic

with logged(snakemake.log[0]):
    write_table(run_topic(snakemake.wildcards.topic, snakemake.params.seed), snakemake.output[0])
