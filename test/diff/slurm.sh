#!/bin/sh
# Starts a one-node Slurm in the current folder, and runs campaign.sh on it. It must be the first process of new network,
# host-name and process namespaces: so it has only loopback, and every daemon and job ends when it does.
set -eu
ip link set lo up
# Slurm resolves no address at all on a machine whose only one is 127.0.0.1.
ip address add 127.0.0.2/8 dev lo
hostname localhost
mkdir state spool
export SLURM_CONF="$PWD/slurm.conf"
cat > slurm.conf <<EOF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthType=auth/none
CredType=cred/none
MpiDefault=none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=1,batch_sched_delay=0,sched_min_interval=0
StateSaveLocation=$PWD/state
SlurmdSpoolDir=$PWD/spool
SlurmctldPidFile=$PWD/slurmctld.pid
SlurmdPidFile=$PWD/slurmd.pid
SlurmctldLogFile=$PWD/slurmctld.log
SlurmdLogFile=$PWD/slurmd.log
NodeName=localhost NodeAddr=127.0.0.1 CPUs=8
PartitionName=all Nodes=localhost Default=YES
EOF
slurmctld
slurmd
sh -eu campaign.sh
