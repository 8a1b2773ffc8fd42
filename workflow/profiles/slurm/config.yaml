# snakemake --profile workflow/profiles/slurm
# Each rule estimates its own memory and run time, and asks for more at every retry.
executor: slurm
jobs: 100
local-cores: 2
retries: 2
keep-going: true
rerun-incomplete: true
latency-wait: 60
slurm-init-seconds-before-status-checks: 15

# If your cluster has no default account or partition:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
