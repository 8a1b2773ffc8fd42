from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.validation import write_validation

    write_validation(snakemake.input, snakemake.output.validation)
