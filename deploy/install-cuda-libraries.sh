#!/bin/sh
# Puts the CUDA 11 libraries that ND4J links against (1.4 GB) into one folder, from NVIDIA's wheels.
# Needs pip and no root. The NVIDIA driver is not among them.
set -eu

folder=${1:?Usage: install-cuda-libraries.sh FOLDER}
mkdir -p "$folder"
wheels=$(mktemp -d "$folder/wheels.XXXXXX")
trap 'rm -rf "$wheels"' EXIT
python3 -m pip install --quiet --no-deps --only-binary :all: --target "$wheels" \
  nvidia-cuda-runtime-cu11==11.8.89 nvidia-cublas-cu11==11.11.3.6 \
  nvidia-cusolver-cu11==11.4.1.48 nvidia-cusparse-cu11==11.7.5.86
mv "$wheels"/nvidia/*/lib/libcu*.so.* "$folder"
