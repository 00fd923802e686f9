#!/bin/sh
# Installs Slurm and munge if they are missing, without letting their packages start any service.
set -eu

missing=
for tool in slurmctld slurmd sbatch munged; do
    PATH=$PATH:/usr/sbin command -v "$tool" >/dev/null || missing=yes
done
[ -n "$missing" ] || exit 0
[ "$(id -u)" -eq 0 ] || exec sudo "$0"

# Debian's packages ask this script before they start a service. An existing one has the last word.
policy=/usr/sbin/policy-rc.d
if [ ! -e "$policy" ]; then
    trap 'rm -f "$policy"' EXIT
    trap 'exit 1' HUP INT TERM
    printf '#!/bin/sh\nexit 101\n' >"$policy"
    chmod +x "$policy"
fi
"$(dirname "$0")/../../packaging/deps.sh" slurmctld slurmd slurm-client munge
