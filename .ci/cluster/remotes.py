"""HDFS and S3 on loopback. Files go in and out by another client than the one under test."""

import getpass
import json
import re
import sys
import urllib.error
import urllib.request
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import boto3
from botocore.config import Config
from processes import Child, started
from results import Results
from spark import HERE, SHORT_LIVED, maven_class_path

MADE_UP_SECRET = "made-up-secret-key"


@dataclass(frozen=True)
class Remote:
    """A file system. Paths are relative to `uri`."""

    uri: str
    settings: dict[str, object]
    put: Callable[[str, bytes], object]
    get: Callable[[str], bytes]
    files_under: Callable[[str], list[str]]

    def download(self, folder: str, scratch: Path) -> Results:
        for name in self.files_under(folder):
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(self.get(name))
        return Results(scratch / folder)


def await_ports(server: Child, pattern: str) -> tuple[str, ...]:
    server.await_that("its port", lambda: re.search(pattern, server.output()))
    return next(re.finditer(pattern, server.output())).groups()


@contextmanager
def hdfs(scratch: Path) -> Iterator[Remote]:
    java = ["java", "-Xmx512m", *SHORT_LIVED, "-cp", maven_class_path("servers"), HERE / "MiniHdfs.java"]
    with started(java, scratch) as server:
        port, web_port = await_ports(server, r"Ready on ports (\d+) and (\d+)\n")
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def call(path: str, operation: str, method: str = "GET") -> bytes:
            url = f"http://127.0.0.1:{web_port}/webhdfs/v1/{path}?user.name={getpass.getuser()}&op={operation}"
            return bytes(direct.open(urllib.request.Request(url, method=method)).read())

        def put(path: str, content: bytes) -> None:
            data_node = json.loads(call(path, "CREATE&noredirect=true", "PUT"))["Location"]
            direct.open(urllib.request.Request(data_node, content, method="PUT")).close()

        def files_under(path: str) -> list[str]:
            try:
                entries = json.loads(call(path, "LISTSTATUS"))["FileStatuses"]["FileStatus"]
            except urllib.error.HTTPError as error:
                if error.code == 404:
                    return []
                raise
            children = [(f"{path}/{entry['pathSuffix']}", entry["type"] == "FILE") for entry in entries]
            return [file for child, is_file in children for file in ([child] if is_file else files_under(child))]

        yield Remote(f"hdfs://127.0.0.1:{port}", {}, put, lambda path: call(path, "OPEN"), files_under)


@contextmanager
def s3(scratch: Path) -> Iterator[Remote]:
    """Both clients get static keys, an endpoint and a region, so that neither looks for them elsewhere."""
    connector = maven_class_path("s3")
    with started([sys.executable, "-m", "moto.server", "-H", "127.0.0.1", "-p", "0"], scratch) as server:
        (port,) = await_ports(server, r"Running on http://127\.0\.0\.1:(\d+)\D")
        endpoint, region, bucket = f"http://127.0.0.1:{port}", "us-east-1", "sweeps"
        client = boto3.client(
            "s3",
            endpoint_url=endpoint,
            region_name=region,
            aws_access_key_id="made-up-access-key",
            aws_secret_access_key=MADE_UP_SECRET,
            config=Config(proxies={}),
        )
        client.create_bucket(Bucket=bucket)

        def files_under(path: str) -> list[str]:
            return [entry["Key"] for entry in client.list_objects_v2(Bucket=bucket, Prefix=path).get("Contents", [])]

        yield Remote(
            f"s3a://{bucket}",
            {
                "spark.jars": ",".join(f"local:{jar}" for jar in connector.split(":")),
                "spark.hadoop.fs.s3a.endpoint": endpoint,
                "spark.hadoop.fs.s3a.endpoint.region": region,
                "spark.hadoop.fs.s3a.path.style.access": "true",
                "spark.hadoop.fs.s3a.aws.credentials.provider": "org.apache.hadoop.fs.s3a.SimpleAWSCredentialsProvider",
                "spark.hadoop.fs.s3a.access.key": "made-up-access-key",
                "spark.hadoop.fs.s3a.secret.key": MADE_UP_SECRET,
            },
            lambda path, content: client.put_object(Bucket=bucket, Key=path, Body=content),
            lambda path: client.get_object(Bucket=bucket, Key=path)["Body"].read(),
            files_under,
        )
