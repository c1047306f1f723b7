#!/bin/bash
# An ifsfit study under srun, as one job or as a job array. `ifsfit submit` fills in the first
# five variables. By hand: edit them, then `sbatch --ntasks=40 --time=4:00:00 srun.sbatch`.
#SBATCH --job-name=ifsfit
#SBATCH --requeue
#SBATCH --open-mode=append
#SBATCH --signal=USR1@120

ifsfit=ifsfit
study=study.toml
output=out/study
options=()
parts=0 # of a job array; 0 takes one part for each of its tasks
most_requeues=100
mpi=${SLURM_MPI_TYPE:-pmix} # `srun --mpi=list` shows the plugins that the cluster has

# Load the modules that ifsfit was built with here.

# Under --export=NONE, the tasks would otherwise start without those modules.
export SLURM_EXPORT_ENV=ALL

# A job inherits these variables if sbatch was called from a task of another array.
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]] && ((parts == 0)); then
  record=$(scontrol show job "$SLURM_JOB_ID" 2>/dev/null)
  if [[ $record == JobId=* && $record != *ArrayTaskId=* ]]; then unset SLURM_ARRAY_TASK_ID; fi
fi

job=$SLURM_JOB_ID
part=0
if [[ -n ${SLURM_ARRAY_TASK_ID:-} ]]; then
  job=${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID
  # Task K does part K, also when only some are run again, as by --array=3,7.
  part=$SLURM_ARRAY_TASK_ID
  if ((parts == 0 || parts == SLURM_ARRAY_TASK_COUNT)); then
    # All parts are here, so any one range will do, such as 0-7 or 2-16:2. A list with gaps will
    # not, even an evenly spaced one: for 3,7 Slurm reports a step of 1.
    parts=$SLURM_ARRAY_TASK_COUNT
    span=$((${SLURM_ARRAY_TASK_MAX:?} - ${SLURM_ARRAY_TASK_MIN:?}))
    if ((span != (parts - 1) * SLURM_ARRAY_TASK_STEP)); then
      echo "To run only some parts of an array, set parts= in this script to the number of all." >&2
      exit 2
    fi
    part=$(((SLURM_ARRAY_TASK_ID - SLURM_ARRAY_TASK_MIN) / SLURM_ARRAY_TASK_STEP + 1))
  fi
  options+=(--part "$part/$parts")
fi

# When ifsfit is stopped, it notes in this file how far it has come.
reached=$output/state/reached/$part
before=$(cat "$reached" 2>/dev/null)
rm -f "$reached"

# Slurm sends USR1 straight to the ranks. TERM means cancelled or preempted, and may reach this
# shell alone, which can pass it on only while srun is in the background.
trap : USR1
trap 'most_requeues=0; kill -USR1 $!' TERM

# A plugin of the site's own, such as cray_shasta, is the one that its MPI needs. So is its choice
# among the versions of the plugin above.
site=$(scontrol show config 2>/dev/null | sed -n 's/^MpiDefault *= *//p')
plugin=(--mpi="$mpi")
if [[ -z ${SLURM_MPI_TYPE:-} && ($site == "$mpi"* || ! $site =~ ^(|none|\(null\)|pmi.*)$) ]]; then
  plugin=()
fi

# If a rank dies, --wait gives the others a minute, and then ends them.
cores=${SLURM_CPUS_PER_TASK:-1}
srun "${plugin[@]}" --wait=60 --cpus-per-task="$cores" \
  "${ifsfit[@]}" study "$study" -o "$output" --threads "$cores" "${options[@]}" &
# A signal ends `wait` early, and one more `wait` gives the status of a process that has ended.
while kill -0 $! 2>/dev/null; do wait $!; done
wait $!
status=$?
# That file says best whether ifsfit was stopped: srun reports 1 if the out-of-memory killer has
# ended any process, even that of one isolated run.
if [[ -e $reached ]]; then status=75; fi

if ((status == 75 && ${SLURM_RESTART_COUNT:-0} < most_requeues)); then
  if [[ -s $reached && $(<"$reached") != "$before" ]]; then
    scontrol requeue "$job"
  else
    echo "This job got nowhere, so it is not requeued; it needs a longer time limit." >&2
  fi
fi
exit "$status"
