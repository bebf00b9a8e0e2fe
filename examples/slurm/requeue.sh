#!/usr/bin/env bash
# sbatch requeue.sh DECK [ARGS...]
# Runs a deck over as many allocations as it takes. Five minutes before the time limit Slurm
# signals this script; the run saves and exits with 3, and the job goes back in the queue.
# The ranks start by mpirun, or with PLUNGE_LAUNCHER=srun in the environment by srun.
#SBATCH --job-name=plunge
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --cpus-per-task=16
#SBATCH --time=01:00:00
#SBATCH --signal=B:USR1@300
#SBATCH --requeue
#SBATCH --open-mode=append
set -u

# Only the first allocation starts afresh.
arguments=()
for word in "$@"; do
  [[ $word == --fresh && ${SLURM_RESTART_COUNT:-0} -gt 0 ]] || arguments+=("$word")
done

if [[ ${PLUNGE_LAUNCHER:-mpirun} == srun ]]; then
  launch=(srun --mpi=pmix --cpus-per-task="${SLURM_CPUS_PER_TASK:-1}")
else
  launch=(mpirun -n "${SLURM_NTASKS:-1}" --bind-to none)
fi

# A signal to the script does not reach its children. Both launchers pass SIGUSR1 on to every rank,
# whereas after SIGTERM they kill them within seconds.
"${launch[@]}" "${PLUNGE:-plunge}" run "${arguments[@]}" -j "${SLURM_CPUS_PER_TASK:-1}" &
launcher=$!
trap 'interrupted=1; kill -USR1 "$launcher"' USR1
trap 'interrupted=1 cancelled=1; kill -USR1 "$launcher"' TERM

interrupted=1
while ((interrupted)); do # a signal ends `wait` early
  interrupted=0
  wait "$launcher"
  status=$?
done

if ((status == 3 && !${cancelled:-0})); then
  exec scontrol requeue "$SLURM_JOB_ID"
fi
exit "$status"
