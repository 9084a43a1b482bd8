"""What no schema can tell: that the manifests fit each other, and that they and the manual fit korsp."""

import os
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import yaml

Resource = dict[str, Any]
FLAG = r"--[a-z][a-z-]+"
VARIABLE = r"KORSP_[A-Z_]+"
UNITS = {"s": 1, "Mi": 1 << 20, "MiB": 1 << 20, "Gi": 1 << 30, "GiB": 1 << 30}
# DNS may cache a name for 30 s, a gRPC client waits 30 s between look-ups, and it is asked every 5 s.
SLOWEST_CLIENT_SECONDS = 65
# What the manual's sizing leaves for the index and for everything that has no budget.
LEAST_SPARE_BYTES = 512 << 20


def options(command: str) -> set[str]:
    """The flags of a subcommand, and the variables that stand for them."""
    text = subprocess.check_output([os.environ["KORSP"], command, "--help"], text=True)
    return set(re.findall(f"{FLAG}|{VARIABLE}", text)) - {"--help"}


def unknown_options(name: str, arguments: list[str], variables: list[str]) -> Iterator[str]:
    used = {word for word in arguments + variables if re.fullmatch(f"{FLAG}|{VARIABLE}", word)}
    for option in sorted(used - options(arguments[0])):
        yield f"{name} sets {option}, which `korsp {arguments[0]}` does not know"


def amount(text: str) -> int:
    unit = text.lstrip("0123456789")
    return int(text.removesuffix(unit)) * UNITS[unit]


def budget_faults(name: str, pod: Resource) -> Iterator[str]:
    """A server must fit its grace period and its memory limit, with every budget spent."""
    container = pod["containers"][0]
    values = {variable["name"]: variable.get("value") for variable in container["env"]}
    stages = [amount(values[f"KORSP_DRAIN_{stage}"]) for stage in ("HANDOVER", "DELAY", "TIMEOUT")]
    if stages[0] <= SLOWEST_CLIENT_SECONDS:
        yield f"{name} stops before every client can have found another server"
    if sum(stages) + 1 >= pod["terminationGracePeriodSeconds"]:
        yield f"{name} is killed before it has drained"
    memory = 2 * amount(values["KORSP_MAX_BUFFERED_BYTES"]) + LEAST_SPARE_BYTES
    if container["args"][0] == "coordinator":
        memory += 2 * amount(values["KORSP_TOTAL_SEARCH_MEMORY_BYTES"]) + amount(values["KORSP_CACHE_BYTES"])
    if memory > amount(container["resources"]["limits"]["memory"]):
        yield f"{name} needs a memory limit of {memory >> 20} MiB"


def kubernetes_faults(resources: list[Resource]) -> Iterator[str]:
    pods = {
        r["metadata"]["name"]: r["spec"]["template"] for r in resources if "template" in r.get("spec", {})
    }
    names = {(r["kind"], r["metadata"]["name"]) for r in resources}

    def selected(labels: dict[str, str]) -> list[str]:
        return [name for name, pod in pods.items() if labels.items() <= pod["metadata"]["labels"].items()]

    for resource in resources:
        kind, name, spec = resource["kind"], resource["metadata"]["name"], resource.get("spec", {})
        if kind in ("Deployment", "StatefulSet", "PodDisruptionBudget"):
            if (found := selected(spec["selector"]["matchLabels"])) != [name]:
                yield f"{kind} {name} selects the pods of {found}"
        elif kind == "Service" and not selected(spec["selector"]):
            yield f"Service {name} selects no pod"
        elif kind == "NetworkPolicy" and not selected(spec["podSelector"]["matchLabels"]):
            yield f"NetworkPolicy {name} selects no pod"
        elif kind == "HorizontalPodAutoscaler" and spec["scaleTargetRef"]["name"] not in pods:
            yield f"HorizontalPodAutoscaler {name} has no target"

    for name, pod in pods.items():
        container = pod["spec"]["containers"][0]
        arguments = container.get("args", [])
        if arguments:
            yield from unknown_options(name, arguments, [variable["name"] for variable in container["env"]])
            yield from budget_faults(name, pod["spec"])
        if "--shard-addr" in arguments:
            address = arguments[arguments.index("--shard-addr") + 1]
            address = address.replace("$(RELEASE)", pod["metadata"]["labels"]["app.kubernetes.io/instance"])
            if ("Service", address.split(":")[0]) not in names:
                yield f"{name} looks for shards at {address}, which is no Service"


def compose_faults() -> Iterator[str]:
    for name, service in yaml.safe_load(Path("deploy/compose.yaml").read_text())["services"].items():
        if name.startswith(("shard", "coordinator")):
            yield from unknown_options(name, service["command"], list(service["environment"]))


def manual_faults() -> Iterator[str]:
    manual = Path("docs/operations.md").read_text()
    flags = {option for command in ("serve", "shard", "coordinator", "health") for option in options(command)}
    alerts = re.findall(r"alert: (\w+)", Path("deploy/monitoring/alerts.yaml").read_text())
    for name in sorted(flags) + alerts:
        if not name.startswith("KORSP_") and not re.search(f"`{name}[` ]", manual):
            yield f"docs/operations.md does not mention {name}"


def main() -> None:
    resources = [resource for resource in yaml.safe_load_all(Path(sys.argv[1]).read_text()) if resource]
    if faults := [*kubernetes_faults(resources), *compose_faults(), *manual_faults()]:
        sys.exit("\n".join(faults))
    print(f"{len(resources)} Kubernetes resources, the Compose file and the manual agree with korsp")


if __name__ == "__main__":
    main()
