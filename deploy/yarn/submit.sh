#!/bin/sh
# Runs a polyspline command on YARN. For GPUs that is YARN 3.1 or later, with GPU scheduling and isolation turned on.
#
#   POLYSPLINE_JAR=hdfs:///apps/polyspline.jar submit.sh run hdfs:///sweeps/paper.yaml --out hdfs:///results/paper
#
# In cluster mode the sweep, its data and --out must be URIs. Set DEPLOY_MODE=client to see the output here, as for
# doctor. There is one attempt, because YARN would run the sweep again when a single trial fails.
# deploy/README.md lists the variables.
set -euf

set -- "${POLYSPLINE_JAR:?}" "$@"
# shellcheck disable=SC2086
set -- ${POLYSPLINE_SPARK_OPTIONS:-} "$@"
[ "${POLYSPLINE_GPU:-yes}" = no ] || set -- \
  --files "$(dirname "$0")/../find-gpus.sh" \
  --conf spark.executor.resource.gpu.amount=1 \
  --conf spark.executor.resource.gpu.discoveryScript=./find-gpus.sh \
  --conf spark.task.resource.gpu.amount=0.5 \
  --conf spark.executor.extraLibraryPath="${CUDA_LIBRARIES:-/opt/cuda-11}" \
  --conf spark.executorEnv.CUDA_DEVICE_ORDER=PCI_BUS_ID \
  "$@"
exec spark-submit --master yarn --deploy-mode "${DEPLOY_MODE:-cluster}" \
  --conf spark.yarn.maxAppAttempts=1 \
  --conf spark.driver.memory=2g \
  --conf spark.executor.instances="${EXECUTORS:-4}" \
  --conf spark.executor.cores=2 \
  --conf spark.executor.memory=4g \
  --conf spark.executor.memoryOverhead=4g \
  --conf spark.executor.extraJavaOptions=-Dorg.bytedeco.javacpp.cachedir=javacpp \
  "$@"
