#!/usr/bin/env bash
# Joins what the shards have left, and fails if cases are missing. Arguments: PROGRAM SHARDS FOLDER
#SBATCH --job-name=pbfbench-merge
#SBATCH --ntasks=1
#SBATCH --time=0:10:00
#SBATCH --requeue
#SBATCH --open-mode=append
set -euo pipefail

program=$1 shards=$2 folder=$3 parts=()
for ((shard = 1; shard <= shards; shard++)); do
    if [[ -e $folder/shard-$shard/results.csv ]]; then
        parts+=("$folder/shard-$shard")
    else
        echo "shard $shard of $shards left no results: see $folder/logs/shard-$shard.log" >&2
    fi
done
((${#parts[@]})) || exit 1

# Results are never overwritten, so each attempt has its own folder and `merged` links to the last.
name=merged-$SLURM_JOB_ID${SLURM_RESTART_COUNT:+.$SLURM_RESTART_COUNT}
status=0
"$program" merge "${parts[@]}" --out "$folder/$name" || status=$?
if [[ -e $folder/$name/results.csv ]]; then ln -sfnT "$name" "$folder/merged"; fi
exit "$status"
