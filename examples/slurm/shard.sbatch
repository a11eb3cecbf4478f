#!/usr/bin/env bash
#SBATCH --job-name=eegpipe
#SBATCH --cpus-per-task=2
#SBATCH --mem=2G
#SBATCH --time=30
#SBATCH --output=eegpipe-%A-%a.log
# One shard of a study; submit.sh starts it. eegpipe keeps to the cores and memory above.
config=$1 output=$2 shards=$3
exec eegpipe run --output "$output" --shard "$SLURM_ARRAY_TASK_ID/$shards" -- "$config"
