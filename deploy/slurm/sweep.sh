#!/usr/bin/env bash
# Runs a polyspline command on a standalone cluster that lives inside one Slurm job. Not run under Slurm.
# Submit it from a folder that all nodes share:
#
#   export SPARK_HOME=... POLYSPLINE_HOME=... CUDA_LIBRARIES=...
#   sbatch "$POLYSPLINE_HOME/deploy/slurm/sweep.sh" run sweeps/paper.yaml
#
# POLYSPLINE_HOME is the unpacked archive. If the time runs out, submit the same line again to finish the sweep.
# Give each GPU two cores and 8 GB: half is heap, and half is for ND4J and OpenBLAS.
#
#SBATCH --job-name=polyspline
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --gpus-per-node=2
#SBATCH --cpus-per-task=6
#SBATCH --mem=20G
#SBATCH --time=04:00:00
set -euo pipefail

gpus=${SLURM_GPUS_ON_NODE:?}
export PATH=${SPARK_HOME:?}/bin:$PATH

# Other users can reach these ports, so the cluster has a secret, kept in a folder that only this user can read.
SPARK_CONF_DIR=$(mktemp -d "$PWD/spark-${SLURM_JOB_ID:?}.XXXXXX")
export SPARK_CONF_DIR
cat >"$SPARK_CONF_DIR/spark-defaults.conf" <<END
spark.authenticate true
spark.authenticate.secret $(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
spark.master.rest.enabled false
spark.ui.killEnabled false
spark.worker.resource.gpu.amount $gpus
spark.worker.resource.gpu.discoveryScript ${POLYSPLINE_HOME:?}/deploy/find-gpus.sh
END
trap 'jobs -p | xargs -r kill; rm "$SPARK_CONF_DIR/spark-defaults.conf"' EXIT

log=$SPARK_CONF_DIR/master.log
spark-class org.apache.spark.deploy.master.Master --host "$(hostname)" --port 0 --webui-port 0 >"$log" 2>&1 &
until url=$(grep -s -o -m 1 'spark://[^ "]*:[0-9]*' "$log"); do
  kill -0 $! || { cat "$log" >&2 && exit 1; }
  sleep 1
done

srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --output="$SPARK_CONF_DIR/worker-%N.log" \
  spark-class org.apache.spark.deploy.worker.Worker --webui-port 0 --cores $((2 * gpus)) --memory $((4 * gpus))g \
  --work-dir "${TMPDIR:-/tmp}/spark-$SLURM_JOB_ID" "$url" &

SPARK_MASTER=$url POLYSPLINE_JAR=$POLYSPLINE_HOME/polyspline.jar "$POLYSPLINE_HOME/deploy/standalone/submit.sh" "$@"
