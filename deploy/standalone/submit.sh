#!/bin/sh
# Runs a polyspline command on a standalone cluster whose workers have the settings of worker.conf.
#
#   SPARK_MASTER=spark://head:7077 POLYSPLINE_JAR=polyspline.jar submit.sh run sweeps/paper.yaml
#
# Each executor takes one GPU and runs two tasks on it at once. deploy/README.md lists the variables.
set -euf

set -- "${POLYSPLINE_JAR:?}" "$@"
# shellcheck disable=SC2086
set -- ${POLYSPLINE_SPARK_OPTIONS:-} "$@"
[ "${POLYSPLINE_GPU:-yes}" = no ] || set -- \
  --conf spark.executor.resource.gpu.amount=1 \
  --conf spark.task.resource.gpu.amount=0.5 \
  --conf spark.executor.extraLibraryPath="${CUDA_LIBRARIES:-/opt/cuda-11}" \
  --conf spark.executorEnv.CUDA_DEVICE_ORDER=PCI_BUS_ID \
  "$@"
exec spark-submit --master "${SPARK_MASTER:?}" \
  --conf spark.executor.cores=2 \
  --conf spark.executor.memory=4g \
  "$@"
