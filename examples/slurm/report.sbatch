#!/usr/bin/env bash
#SBATCH --job-name=eegpipe-report
#SBATCH --mem=1G
#SBATCH --time=10
#SBATCH --output=eegpipe-report-%j.log
# Joins the shards' results into the study's tables and pages; submit.sh starts it.
exec eegpipe report -- "$1"
