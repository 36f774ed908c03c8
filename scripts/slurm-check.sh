#!/usr/bin/env bash
# Starts a one-node Slurm in a network namespace that has only loopback, runs the quick pipeline through it, and
# checks that the estimates are those of a local run. Needs root.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

if [[ ${1:-} != --inside ]]; then
    ((EUID == 0)) || { echo "sspn: the Slurm check must run as root" >&2; exit 1; }
    # When the first process of the PID namespace ends, so do all the daemons.
    exec unshare --net --uts --pid --fork --kill-child --mount-proc "$0" --inside
fi

ip link set lo up
ip address add 127.0.0.2/8 dev lo # getaddrinfo offers IPv4 only if there is an address besides 127.0.0.1
hostname localhost
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
chmod 755 "$work"
mkdir "$work/state" "$work/spool"

export SLURM_CONF=$work/slurm.conf
cat >"$SLURM_CONF" <<EOF
ClusterName=sspn
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
ProctrackType=proctrack/pgid
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_min_interval=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc)
PartitionName=main Nodes=localhost Default=YES
EOF

mungekey --create --keyfile "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" --pid-file "$work/munge.pid" \
    --log-file "$work/munge.log" --seed-file "$work/munge.seed"
slurmctld -D >"$work/slurmctld.log" 2>&1 &
slurmd -D -N localhost >"$work/slurmd.log" 2>&1 &
for _ in {1..20}; do
    [[ $(timeout 2 sinfo -h -o %T 2>/dev/null) == idle ]] && break
    sleep 1
done
[[ $(sinfo -h -o %T) == idle ]] || { tail "$work"/slurm*.log >&2; exit 1; }

"$root/run_all.sh" job-light --quick --no-install --results "$work/slurm" --slurm
"$root/run_all.sh" job-light --quick --no-install --results "$work/local" >/dev/null 2>&1

estimates() { (cd "$work/$1/job-light/work" && grep '"estimate":.*,' estimates_*.json | grep -v ':  "estimate"'); }
cmp <(estimates slurm) <(estimates local)
count=$(estimates slurm | wc -l)
tasks=$(find "$work/slurm/job-light/work/slurm" -name 'sspn-cells-*.log' | wc -l)
((count > 0 && tasks > 0))
echo "Slurm ran $tasks array tasks, and all $count estimates equal those of a local run."
