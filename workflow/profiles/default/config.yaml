# Snakemake reads this profile by itself.
scheduler: greedy # the default solver takes longer than many of the jobs
rerun-incomplete: true
