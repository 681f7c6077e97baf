#!/bin/sh
# Spark's GPU discovery script: prints the GPUs that this process may use.
# Where a scheduler has set CUDA_VISIBLE_DEVICES, those are its entries; otherwise all that nvidia-smi lists.
set -eu

if [ -n "${CUDA_VISIBLE_DEVICES+set}" ]; then
  gpus=$(echo "$CUDA_VISIBLE_DEVICES" | tr ',' '\n')
elif ! gpus=$(nvidia-smi --query-gpu=index --format=csv,noheader); then
  echo "find-gpus.sh: nvidia-smi failed, so this machine has no working NVIDIA driver. $gpus" >&2
  exit 1
fi
# CUDA ignores an entry that names no device, such as -1 or Slurm's NoDevFiles, and all that follow it.
addresses=$(echo "$gpus" | awk '
  { gsub(/[ \t\r]/, "") }
  !/^([0-9]+|(GPU|MIG)-[-\/0-9A-Za-z]+)$/ { exit }
  { printf "%s\"%s\"", (NR > 1 ? ", " : ""), $0 }')
echo "{\"name\": \"gpu\", \"addresses\": [$addresses]}"
