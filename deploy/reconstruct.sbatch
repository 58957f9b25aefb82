#!/usr/bin/env bash
# One task of a Slurm array that reconstructs a take. A task that is requeued goes on where it was.
#
#   job=$(sbatch --parsable --array=0-15 reconstruct.sbatch TAKE FOLDER [options of reconstruct])
#   sbatch --dependency="afterok:$job" --wrap "telemesh convert FOLDER/shard-*.tmv -o take.tmv"
#
#SBATCH --job-name=telemesh
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail
take=${1:?give the take} folder=${2:?give a folder for the shards}
shift 2
exec "${TELEMESH:-telemesh}" reconstruct "$take" -o "$folder/shard-{shard}.tmv" --shard auto \
  --threads "${SLURM_CPUS_PER_TASK:-0}" "$@"
