#!/usr/bin/env bash
# Starts or stops a Spark standalone cluster on 127.0.0.1, to try things on.
set -euo pipefail

usage() {
  cat >&2 <<'END'
Usage: local-cluster.sh start DIR [--workers 2] [--cores 1] [--memory 2g] [--gpus 0] [--port PORT]
       local-cluster.sh stop DIR

start prints the master's URL. DIR gets the logs, the process ids (NAME.pid) and the executors' folders.
Cores, memory and GPUs are per worker. GPUs are numbered from 0 across the workers, whether they exist or not.
Spark is the one in SPARK_HOME if that is set, and otherwise the one that comes with polyspline.
END
  exit 2
}

fail() {
  echo "local-cluster.sh: $*" >&2
  exit 1
}

is_running() {
  case $(ps -ww -o args= -p "$(cat "$1")" 2>/dev/null) in
    *"-Dpolyspline.cluster=$dir "*) return 0 ;;
    *) return 1 ;;
  esac
}

# Workers go first, so that they end their executors.
stop() {
  local file
  for file in "$dir"/worker-*.pid "$dir"/master.pid; do
    [ -f "$file" ] || continue
    if is_running "$file"; then kill "$(cat "$file")"; fi
    for _ in $(seq 100); do
      is_running "$file" || break
      sleep 0.2
    done
    if is_running "$file"; then kill -9 "$(cat "$file")"; fi
    rm -f "$file"
  done
}

# A worker starts executors from a folder with jars/ and RELEASE in it.
make_spark_home() {
  local top jars
  top=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
  jars=$top/lib/spark
  if [ -f "$top/pom.xml" ]; then
    "$top/polyspline" --version >/dev/null
    jars=$top/driver/target/lib/spark
  fi
  export SPARK_HOME=$dir/spark
  mkdir -p "$SPARK_HOME"
  ln -sfn "$jars" "$SPARK_HOME/jars"
  touch "$SPARK_HOME/RELEASE"
}

launch() {
  local name=$1
  shift
  nohup "${JAVA_HOME:+$JAVA_HOME/bin/}java" "-Dpolyspline.cluster=$dir" -Xmx512m -XX:+UseSerialGC \
    -XX:TieredStopAtLevel=1 --add-opens=java.base/{java.nio,sun.nio.ch}=ALL-UNNAMED -cp "$SPARK_HOME/jars/*" "$@" \
    </dev/null >"$dir/$name.log" 2>&1 &
  echo $! >"$dir/$name.pid"
}

await() {
  local name=$1 line=$2
  for _ in $(seq 600); do
    if grep -qs "$line" "$dir/$name.log"; then return; fi
    kill -0 "$(cat "$dir/$name.pid")" 2>/dev/null || break
    sleep 0.2
  done
  stop
  fail "$name did not start; see $dir/$name.log"
}

start() {
  if [ -f "$dir/master.pid" ] && is_running "$dir/master.pid"; then
    fail "a cluster is already running in $dir"
  fi
  [ -n "${SPARK_HOME:-}" ] || make_spark_home
  local scala=("$SPARK_HOME"/jars/scala-library-*.jar) url worker options addresses
  [[ ${scala[0]##*/} =~ [0-9]+\.[0-9]+ ]] || fail "there is no Spark in $SPARK_HOME"
  export SPARK_SCALA_VERSION=${BASH_REMATCH[0]} SPARK_LOCAL_IP=127.0.0.1 CUDA_DEVICE_ORDER=PCI_BUS_ID

  rm -f "$dir"/master.log "$dir"/worker-*.log
  launch master -Dspark.master.rest.enabled=false org.apache.spark.deploy.master.Master \
    --host 127.0.0.1 --port "$port" --webui-port 0
  await master 'Starting Spark master at'
  url=$(grep -o -m 1 'spark://127\.0\.0\.1:[0-9]*' "$dir/master.log" | head -n 1)
  for worker in $(seq "$workers"); do
    options=("-Dspark.worker.cleanup.enabled=true")
    if [ "$gpus" -gt 0 ]; then
      addresses=$(seq $(((worker - 1) * gpus)) $((worker * gpus - 1)) | sed 's/.*/"&"/' | paste -sd, -)
      echo "[{\"id\": {\"componentName\": \"spark.worker\", \"resourceName\": \"gpu\"}, \"addresses\": [$addresses]}]" \
        >"$dir/worker-$worker.json"
      options+=("-Dspark.worker.resource.gpu.amount=$gpus" "-Dspark.worker.resourcesFile=$dir/worker-$worker.json")
    fi
    launch "worker-$worker" "${options[@]}" org.apache.spark.deploy.worker.Worker --host 127.0.0.1 --webui-port 0 \
      --cores "$cores" --memory "$memory" --work-dir "$dir/worker-$worker" "$url"
  done
  for worker in $(seq "$workers"); do await "worker-$worker" 'Successfully registered with master'; done
  echo "$url"
}

[ $# -ge 2 ] || usage
action=$1 dir=$2 workers=2 cores=1 memory=2g gpus=0 port=0
shift 2
while [ $# -gt 0 ]; do
  [ $# -ge 2 ] || usage
  case $1 in
    --workers) workers=$2 ;;
    --cores) cores=$2 ;;
    --memory) memory=$2 ;;
    --gpus) gpus=$2 ;;
    --port) port=$2 ;;
    *) usage ;;
  esac
  shift 2
done
[[ $workers,$cores,$gpus,$port =~ ^[1-9][0-9]?,[1-9][0-9]*,(0|[1-9][0-9]?),[0-9]+$ ]] || usage
case $action in
  start) mkdir -p "$dir" ;;
  stop) [ -d "$dir" ] || fail "no cluster was started in $dir" ;;
  *) usage ;;
esac
dir=$(cd "$dir" && pwd -P)
"$action"
