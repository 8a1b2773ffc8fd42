from burstbench.paper.output import write_figure
from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    output = snakemake.output
    write_figure(snakemake.wildcards.figure, snakemake.params.seed, output.table, output.pictures)
