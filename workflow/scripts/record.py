from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.record import write_record

    write_record(snakemake.params.spec, snakemake.output.config, snakemake.output.versions)
