"""Times `korsp build` against OSRM's extract and contract on one extract, and prints a Markdown table.

Needs Python 3.12 or later and `pip install osrm-bindings`.
"""

import argparse
import resource
import shutil
import subprocess
import tempfile
import time
from importlib.metadata import distribution
from pathlib import Path
from statistics import median

Command = list[str | Path]


def cpu_seconds() -> float:
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(commands: list[Command]) -> tuple[float, float]:
    """The wall and CPU seconds that the commands take in turn."""
    wall, cpu = time.perf_counter(), cpu_seconds()
    for command in commands:
        subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    return time.perf_counter() - wall, cpu_seconds() - cpu


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path, help="an .osm.pbf file")
    parser.add_argument("korsp", type=Path, help="a release binary")
    parser.add_argument("--profile", choices=["car", "bicycle", "foot"], default="car")
    parser.add_argument("--runs", type=int, default=3)
    args = parser.parse_args()
    bindings = distribution("osrm-bindings")
    osrm = Path(str(bindings.locate_file("osrm")))

    with tempfile.TemporaryDirectory() as folder:
        extract = shutil.copyfile(args.extract, Path(folder, "map.osm.pbf"))
        flags: Command = ["--profile", args.profile, "--model", "none"]
        flags += ["--osm", extract, "--out", Path(folder, "index")]
        profile = osrm / f"share/profiles/{args.profile}.lua"
        builds: dict[str, list[Command]] = {
            "korsp build": [[args.korsp.resolve(), "build", *flags]],
            f"OSRM {bindings.version} extract and contract": [
                [osrm / "bin/osrm-extract", "--profile", profile, extract],
                [osrm / "bin/osrm-contract", Path(folder, "map.osrm")],
            ],
        }
        # Taking turns gives both the same share of any other load.
        runs = [[timed(build) for build in builds.values()] for _ in range(args.runs)]

    ours, theirs = (
        [median(times) for times in zip(*build, strict=True)] for build in zip(*runs, strict=True)
    )
    print(f"| {args.extract.name}, {args.profile} | Wall, s | CPU, s |")
    print("| --- | --- | --- |")
    for name, (wall, cpu) in zip(builds, (ours, theirs), strict=True):
        print(f"| {name} | {wall:.2f} | {cpu:.2f} |")
    print(f"| Ratio | {theirs[0] / ours[0]:.1f} | {theirs[1] / ours[1]:.1f} |")


if __name__ == "__main__":
    main()
