# shellcheck shell=bash
# A private one-node Slurm, with its own key, state and ports, that listens on loopback alone.

controller_port=16817 node_port=16818
daemons=()

# wait_until WHAT COMMAND...
wait_until() {
    local deadline=$((SECONDS + 300))
    until "${@:2}"; do
        ((SECONDS < deadline)) || die "gave up waiting until $1"
        sleep 0.2
    done
}

# The addresses on which a process listens.
addresses_of() { ss -Hltunp | awk -v owner="pid=$1," 'index($0, owner) { print $5 }'; }

is_listening() {
    kill -0 "$1" || die "a daemon has ended: $(tail -n 5 "$cluster"/*.log)"
    [[ $(addresses_of "$1") ]]
}

# start_daemon PORT COMMAND...
start_daemon() {
    "${@:2}" >"$cluster/$2.log" 2>&1 &
    daemons+=($!)
    wait_until "$2 listens" is_listening $!
    equal "$(addresses_of $!)" "127.0.0.1:$1"
}

write_configuration() {
    local host
    host=$(hostname -s)
    cat >"$SLURM_CONF" <<END
ClusterName=pbfbench-test
SlurmctldHost=$host(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
AuthType=auth/munge
AuthInfo=socket=$cluster/munge.socket,cred_expire=5
SlurmUser=root
StateSaveLocation=$cluster/state
SlurmdSpoolDir=$cluster/spool
SlurmctldPidFile=$cluster/slurmctld.pid
SlurmdPidFile=$cluster/slurmd.pid
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
MailProg=/bin/true
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=$host NodeAddr=127.0.0.1 CPUs=1
PartitionName=test Nodes=$host Default=YES State=UP
END
}

node_is_idle() { [[ $(sinfo --noheader --format=%T) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader) ]]; }

start_cluster() {
    # The daemons bind to the address of the host's name.
    [[ $(getent ahostsv4 "$(hostname)") == 127.0.0.1\ * ]] || die "the host's name is not loopback"
    [[ -z $(ss -Hltn "sport = $controller_port or sport = $node_port") ]] ||
        die "port $controller_port or $node_port is in use"
    # Variables from a real cluster's session must not steer these commands.
    unset "${!SLURM_@}" "${!SBATCH_@}" "${!SQUEUE_@}" "${!SINFO_@}" "${!SCANCEL_@}"
    cluster=$(mktemp -d)
    chmod 755 "$cluster"
    export SLURM_CONF=$cluster/slurm.conf
    trap stop_cluster EXIT
    mkdir "$cluster/state" "$cluster/spool"
    write_configuration
    mungekey --create --keyfile="$cluster/munge.key"
    munged --foreground --key-file="$cluster/munge.key" --socket="$cluster/munge.socket" \
        --pid-file="$cluster/munge.pid" --seed-file="$cluster/munge.seed" \
        >"$cluster/munged.log" 2>&1 &
    daemons+=($!)
    wait_until "munged listens" test -S "$cluster/munge.socket"
    start_daemon "$controller_port" slurmctld -D
    start_daemon "$node_port" slurmd -D
    wait_until "the node is idle" node_is_idle
}

stop_cluster() {
    local i
    if ((${#daemons[@]} == 3)) && scancel --partition=test; then
        (wait_until "all jobs have ended" queue_is_empty) || true
    fi
    for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
        kill "${daemons[i]}" 2>/dev/null || true
        wait "${daemons[i]}" || true
    done
    rm -rf "$cluster"
}
