from burstbench.study.logs import logged

with logged(snakemake.log[0]):
    from burstbench.study.steps.outside import import_dataset

    import_dataset(snakemake.params.spec, snakemake.output.dataset)
