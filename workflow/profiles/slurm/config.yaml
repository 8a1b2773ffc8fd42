# snakemake --profile profiles/slurm
# Each rule estimates its own memory and run time, and asks for twice as much at every retry.
executor: slurm
jobs: 100 # in the queue at once
cores: 4 # the most that one job asks for
local-cores: 2
retries: 2
keep-going: true
latency-wait: 60
slurm-init-seconds-before-status-checks: 15

# Steps of a few seconds share a job, this many to one.
group-components:
  quick_network: 20
  quick_simulation: 20
  quick_merging: 20
  quick_inference: 50
  quick_scoring: 20

# If your cluster has no default account or partition:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
