#!/bin/sh
# Runs a command while a private one-node Slurm is up. The cluster has its own configuration, ports
# and munge socket, and listens on 127.0.0.1 alone.
set -eu

[ "$(id -u)" -eq 0 ] || exec sudo "$0" "$@"
PATH=$PATH:/usr/sbin
# The daemons listen on the address of the machine's name. Where that is not 127.0.0.1,
# they get the name localhost, in a namespace of their own.
if ! getent ahostsv4 "$(uname -n)" | head -n 1 | grep -q '^127\.0\.0\.1 '; then
    [ "$(uname -n)" != localhost ] || { echo "localhost is not 127.0.0.1." >&2 && exit 1; }
    exec unshare --uts sh -c 'hostname localhost && exec "$@"' sh "$0" "$@"
fi
home=$(mktemp -d /tmp/tailrank-slurm.XXXXXX)
export SLURM_CONF="$home/slurm.conf"
daemons=

stop() {
    if [ -n "$daemons" ]; then
        timeout 10 scancel --user=root 2>/dev/null || true
        for _ in $(seq 50); do
            [ -n "$(timeout 5 squeue --noheader 2>/dev/null)" ] || break
            sleep 0.2
        done
        for daemon in $daemons; do
            kill "$daemon" 2>/dev/null || true
            wait "$daemon" || true
        done
    fi
    rm -rf "$home"
}
trap stop EXIT
trap 'exit 1' HUP INT TERM

free_ports='import socket
pair = [socket.create_server(("127.0.0.1", 0)) for _ in range(2)]
print(*(end.getsockname()[1] for end in pair))'
ports=$(python3 -c "$free_ports")

chmod 755 "$home"
mkdir "$home/state" "$home/spool"
# The small array limit makes the tests go past it.
cat >"$SLURM_CONF" <<END
ClusterName=tailrank
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=${ports% *}
SlurmdPort=${ports#* }
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
AuthInfo=socket=$home/munge.socket
SlurmUser=root
StateSaveLocation=$home/state
SlurmdSpoolDir=$home/spool
SlurmctldPidFile=$home/slurmctld.pid
SlurmdPidFile=$home/slurmd.pid
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
ReturnToService=2
KillWait=2
MaxArraySize=5
NodeName=node NodeHostname=localhost NodeAddr=127.0.0.1 CPUs=16
PartitionName=main Nodes=node Default=YES
END

# Newest first, the order in which they stop.
launch() {
    "$@" >>"$home/daemons.log" 2>&1 &
    daemons="$! $daemons"
}

await() {
    for _ in $(seq 150); do
        if "$@"; then return; fi
        sleep 0.2
    done
    cat "$home/daemons.log" >&2
    echo "Slurm did not start." >&2
    exit 1
}

node_is_idle() {
    [ "$(sinfo --noheader --format=%t 2>/dev/null)" = idle ]
}

(umask 077 && head -c 128 /dev/urandom >"$home/munge.key")
launch munged --foreground --socket="$home/munge.socket" --key-file="$home/munge.key" \
    --pid-file="$home/munge.pid" --seed-file="$home/munge.seed"
await test -S "$home/munge.socket"
launch slurmctld -D
launch slurmd -D -N node
await node_is_idle
"$@"
