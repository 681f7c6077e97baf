"""The Kubernetes recipes, as far as they go without nodes."""

import signal
from pathlib import Path

import yaml
from kubeflow_spark_api.models.spark_v1beta2_spark_application import SparkV1beta2SparkApplication
from kubernetes import ADMIN_TOKEN, URL, running_kubernetes
from processes import started
from spark import JAR, SHORT_LIVED, TOP, Spark

RECIPES = TOP / "deploy/kubernetes"
EXECUTORS = "--selector=spark-role=executor"


def test_the_api_server_admits_the_driver_and_the_executors_that_it_asks_for(
    spark: Spark, sweep: Path, tmp_path: Path
) -> None:
    user = spark.environment(tmp_path) | {"JAVA_TOOL_OPTIONS": " ".join(SHORT_LIVED)}
    with running_kubernetes(tmp_path) as cluster:
        cluster.kubectl("apply", "--validate=strict", "-f", RECIPES / "resources.yaml")
        variables = {
            "KUBECONFIG": str(cluster.account(ADMIN_TOKEN)),
            "SPARK_MASTER": f"k8s://{URL}",
            "EXECUTORS": "2",
            "POLYSPLINE_JAR": f"local://{JAR}",
            "POLYSPLINE_SPARK_OPTIONS": "--conf spark.kubernetes.submission.waitAppCompletion=false",
        }
        with started([RECIPES / "submit.sh", "run", sweep, "--no-report"], tmp_path, user | variables) as submitted:
            submitted.expect(0)
        (pod,) = (pod["spec"] for pod in cluster.all("pods"))
        (container,) = pod["containers"]
        assert {"name": "results", "mountPath": "/results"} in container["volumeMounts"]
        claims = [volume["persistentVolumeClaim"] for volume in pod["volumes"] if volume["name"] == "results"]
        assert claims == [{"claimName": claim["metadata"]["name"]} for claim in cluster.all("pvc")]

        # What a node and the image's entry point would do, with the pod's own arguments, settings and account.
        (settings,) = (map["data"] for map in cluster.all("configmaps") if "spark.properties" in map["data"])
        (tmp_path / "spark.properties").write_text(settings["spark.properties"])
        arguments = [word.replace("/opt/spark/conf", str(tmp_path)) for word in container["args"][1:]]
        here = ["--conf", "spark.driver.host=127.0.0.1", "--conf", f"spark.kubernetes.driver.master={URL}"]
        token = cluster.kubectl("create", "token", pod["serviceAccountName"]).strip()
        driver = ["spark-submit", "--deploy-mode", "client", *here, *arguments]
        with started(driver, tmp_path, user | {"KUBECONFIG": str(cluster.account(token))}) as run:
            run.await_that("two executors", lambda: len(cluster.all("pods", EXECUTORS)) == 2)
            limits = [pod["spec"]["containers"][0]["resources"]["limits"] for pod in cluster.all("pods", EXECUTORS)]
            assert limits == 2 * [{"memory": "8Gi", "nvidia.com/gpu": "1"}]
            run.process.send_signal(signal.SIGTERM)
            assert "orbidden" not in run.expect(1)


def test_the_operators_manifest_fits_its_published_models() -> None:
    manifest = yaml.safe_load((RECIPES / "sweep.yaml").read_text())
    # The models refuse a wrong type, and drop a field that they do not know.
    application = SparkV1beta2SparkApplication.from_dict(manifest)
    assert application is not None
    assert application.to_dict() == manifest
