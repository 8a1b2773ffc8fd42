#!/usr/bin/env bash
# Runs on_cluster.py against a real one-node Slurm. Needs root, and Debian or Ubuntu.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)

if [[ $EUID != 0 ]]; then
    echo "This test starts a Slurm of its own, so run it as root, best in a container." >&2
    exit 1
fi
if ! hash slurmctld slurmd sbatch munged ip 2>/dev/null; then
    apt-get update -qq
    DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends \
        slurmctld slurmd slurm-client munge iproute2 >/dev/null
fi

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# The network namespace has loopback only. The PID namespace takes every daemon and job with it
# when its first process ends, however that happens.
timeout --foreground --signal KILL 900 \
    unshare --net --mount --uts --pid --mount-proc --fork --kill-child \
    bash "$here/cluster.sh" "$scratch/slurm" \
    pytest "$here/on_cluster.py" -p no:cacheprovider --basetemp "$scratch/tests" "$@"
