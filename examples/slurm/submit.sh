#!/usr/bin/env bash
# Runs a study as a Slurm array job, and then a job that joins the shards.
#
#   submit.sh CONFIG OUTPUT SHARDS [sbatch options, such as --partition=short]
#
# eegpipe must be on the PATH of the nodes. Submit again after a failure or a
# time limit: finished results are not computed twice. Prints the last job's id.
set -euo pipefail

if (($# < 3)); then
  echo "usage: $0 CONFIG OUTPUT SHARDS [sbatch options]" >&2
  exit 2
fi
config=$1 output=$2 shards=$3
shift 3
here=$(dirname "$0")

array=$(sbatch --parsable --array="1-$shards" "$@" "$here/shard.sbatch" "$config" "$output" "$shards")
# afterany, because a shard with one failed volunteer exits with 3 and has still written the rest.
sbatch --parsable --dependency="afterany:${array%%;*}" "$@" "$here/report.sbatch" "$output"
