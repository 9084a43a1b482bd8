"""Generates the messages from the proto while a wheel is built, so that installing one needs no protoc."""

import re
from importlib import resources
from pathlib import Path
from shutil import rmtree, which
from sysconfig import get_path
from typing import Any

from grpc_tools import protoc
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PROTO = "korsp/v1/route_service.proto"


class GenerateMessages(BuildHookInterface):  # type: ignore[type-arg]  # Its parameters vary by release.
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        root = Path(self.root)
        # A source distribution carries a copy of the proto.
        protos = root / "proto" if (root / "proto").is_dir() else root.parents[1] / "proto"
        if self.target_name == "sdist":
            build_data["force_include"][str(protos / PROTO)] = f"proto/{PROTO}"
            return
        generated = generate(protos, root / "src")
        build_data["artifacts"].append("/src/korsp/v1")
        build_data["dependencies"] += [
            "protobuf>=" + version_in(generated / "route_service_pb2.py", "Protobuf Python Version: "),
            "grpcio>=" + version_in(generated / "route_service_pb2_grpc.py", "GRPC_GENERATED_VERSION = '"),
        ]


def generate(protos: Path, out: Path) -> Path:
    package = out / "korsp/v1"
    rmtree(package, ignore_errors=True)
    arguments = [f"-I{protos}", f"-I{resources.files('grpc_tools') / '_proto'}"]
    arguments += [f"--{kind}_out={out}" for kind in ("python", "grpc_python", "mypy", "mypy_grpc")]
    for plugin in ("protoc-gen-mypy", "protoc-gen-mypy_grpc"):
        arguments.append(f"--plugin={plugin}={which(plugin) or Path(get_path('scripts'), plugin)}")
    if protoc.main(["protoc", *arguments, PROTO]) != 0:
        raise RuntimeError(f"{protos / PROTO} could not be compiled")
    (package / "__init__.py").touch()
    return package


def version_in(file: Path, prefix: str) -> str:
    """Generated code refuses a runtime that is older than its generator."""
    return str(re.findall(re.escape(prefix) + r"([0-9.]+)", file.read_text())[0])
