#!/usr/bin/env bash
# Usage: cluster.sh FOLDER COMMAND...
# Starts a one-node Slurm with its state in FOLDER, then runs COMMAND. Only for run.sh, which has
# put us in new namespaces: the mounts and addresses below must not reach the host.
set -euo pipefail
[[ $$ == 1 ]] || { echo "Start this through tests/slurm/run.sh." >&2; exit 2; }
state=$1
shift

hostname localhost
ip link set lo up
# Slurm's name look-ups fail while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo

# A /run and a key of our own, so that no MUNGE or Slurm of the host is seen or touched.
mount -t tmpfs -o mode=755 tmpfs /run
mkdir /run/munge
mungekey --create --keyfile /run/munge/key
munged --key-file /run/munge/key --log-file /run/munge/log --seed-file /run/munge/seed

# Clusters often have their software read-only. Root ignores permissions, but not a mount.
for folder in "$(dirname "$0")/../.." "$(python -c 'import sys; print(sys.prefix)')"; do
    mount --bind -o ro "$folder" "$folder"
done

mkdir -p "$state"/{etc,controller,node}
cat >"$state/etc/slurm.conf" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
StateSaveLocation=$state/controller
SlurmdSpoolDir=$state/node
SlurmctldLogFile=$state/slurmctld.log
SlurmdLogFile=$state/slurmd.log
MailProg=/bin/true
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MessageTimeout=60
# Without accounting, Snakemake learns how a job ended only while squeue still lists it.
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8 RealMemory=64000
PartitionName=test Nodes=localhost Default=YES
CONF
# srun looks here whatever SLURM_CONF says.
mount --bind "$state/etc" /etc/slurm
unset "${!SLURM_@}" "${!SBATCH_@}"

slurmctld
slurmd
for _ in {1..120}; do
    if [[ $(sinfo --noheader --format %T 2>/dev/null) == idle ]]; then
        "$@"
        exit
    fi
    sleep 0.5
done
echo "Slurm did not start." >&2
tail -n 20 "$state"/*.log >&2
exit 1
