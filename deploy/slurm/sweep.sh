#!/usr/bin/env bash
# Runs a polyspline command on a standalone cluster that lives inside one Slurm job.
# Submit it from a folder that all nodes share:
#
#   export SPARK_HOME=... POLYSPLINE_HOME=... CUDA_LIBRARIES=...
#   sbatch "$POLYSPLINE_HOME/deploy/slurm/sweep.sh" run sweeps/paper.yaml
#
# POLYSPLINE_HOME is the unpacked archive. If the time runs out, submit the same line again to finish the sweep.
# Give each GPU two cores and 8 GB: half is heap, and half is for native code.
# With `sbatch --gpus-per-node=0`, each of a node's --cpus-per-task trains a trial, and half of its memory is heap.
#
#SBATCH --job-name=polyspline
#SBATCH --nodes=2
#SBATCH --ntasks-per-node=1
#SBATCH --gpus-per-node=2
#SBATCH --cpus-per-task=6
#SBATCH --mem=20G
#SBATCH --time=04:00:00
set -euo pipefail

export PATH=${SPARK_HOME:?}/bin:$PATH
gpus=${SLURM_GPUS_ON_NODE:-0}
if [ "$gpus" -gt 0 ]; then
  cores=$((2 * gpus))
  heap=$((4096 * gpus))m
else
  cores=${SLURM_CPUS_PER_TASK:?}
  # Slurm gives no figure for --mem=0, which asks for all that the node has.
  memory=${SLURM_MEM_PER_NODE:-$((${SLURM_MEM_PER_CPU:-0} * cores))}
  [ "$memory" -gt 0 ] || memory=$(awk '/^MemTotal/ { print int($2 / 1024) }' /proc/meminfo)
  heap=$((memory / 2))m
  export POLYSPLINE_GPU=no
  size="--conf spark.executor.cores=$cores --conf spark.executor.memory=$heap"
  export POLYSPLINE_SPARK_OPTIONS="$size ${POLYSPLINE_SPARK_OPTIONS:-}"
fi

# Native code is unpacked on each node's own disk: a shared home may have no file locks.
scratch=${TMPDIR:-/tmp}/spark-${SLURM_JOB_ID:?}
# Other users can reach these ports, so the cluster has a secret, kept in a folder that only this user can read.
SPARK_CONF_DIR=$(mktemp -d "$PWD/spark-$SLURM_JOB_ID.XXXXXX")
export SPARK_CONF_DIR
cat >"$SPARK_CONF_DIR/spark-defaults.conf" <<END
spark.authenticate true
spark.authenticate.secret $(od -An -N32 -tx1 /dev/urandom | tr -d ' \n')
spark.master.rest.enabled false
spark.ui.killEnabled false
spark.cores.max $((SLURM_JOB_NUM_NODES * cores))
spark.scheduler.minRegisteredResourcesRatio 1
spark.polyspline.executorWait 5min
spark.driver.defaultJavaOptions "-Dorg.bytedeco.javacpp.cachedir=$scratch/javacpp"
spark.executor.defaultJavaOptions "-Dorg.bytedeco.javacpp.cachedir=$scratch/javacpp"
END
[ "$gpus" = 0 ] || cat >>"$SPARK_CONF_DIR/spark-defaults.conf" <<END
spark.worker.resource.gpu.amount $gpus
spark.worker.resource.gpu.discoveryScript ${POLYSPLINE_HOME:?}/deploy/find-gpus.sh
END
trap 'rm "$SPARK_CONF_DIR/spark-defaults.conf"; jobs -p | xargs -r kill 2>/dev/null || true' EXIT
# At the time limit Slurm signals every process, and kills the rest once this script has ended. With a trap, the
# script outlasts the driver, which is writing its last rows.
trap 'exit 143' TERM

log=$SPARK_CONF_DIR/master.log
spark-class org.apache.spark.deploy.master.Master --host "$(hostname)" --port 0 --webui-port 0 >"$log" 2>&1 &
until url=$(grep -s -o -m 1 'spark://[^ "]*:[0-9]*' "$log"); do
  kill -0 $! || { cat "$log" >&2 && exit 1; }
  sleep 0.5
done

# A worker that is asked to end clears its node's disk. After a failure it is killed, so the executors' logs stay.
# shellcheck disable=SC2016
srun --cpus-per-task="$SLURM_CPUS_PER_TASK" --output="$SPARK_CONF_DIR/worker-%t-%N.log" \
  bash -c 'clear_disk() { rm -rf "$0"; exit 0; }; trap clear_disk TERM; "$@"' "$scratch" \
  spark-class org.apache.spark.deploy.worker.Worker --webui-port 0 --cores "$cores" --memory "$heap" \
  --work-dir "$scratch" "$url" &

SPARK_MASTER=$url POLYSPLINE_JAR=${POLYSPLINE_HOME:?}/polyspline.jar "$POLYSPLINE_HOME/deploy/standalone/submit.sh" "$@"
scancel --signal=TERM "$SLURM_JOB_ID.0" || true
wait $! || true
