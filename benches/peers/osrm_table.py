"""Prints the seconds that OSRM takes for the table between all points.

The time is the best of some tries, in process, by car, with contraction hierarchies.
Needs Python 3.12 or later and `pip install osrm-bindings`.
"""

import argparse
import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import osrm


def main(extract: Path, points: Path, tries: int, with_hints: bool) -> None:
    package = Path(osrm.__file__).parent
    coordinates = [tuple(map(float, line.split())) for line in points.read_text().splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        copy, prepared = Path(folder, "city.osm.pbf"), Path(folder, "city.osrm")
        shutil.copyfile(extract, copy)
        profile = package / "share/profiles/car.lua"
        subprocess.run([package / "bin/osrm-extract", "-p", profile, copy], check=True, capture_output=True)
        subprocess.run([package / "bin/osrm-contract", prepared], check=True, capture_output=True)
        engine = osrm.OSRM(storage_config=str(prepared), algorithm="CH", use_shared_memory=False)
        first = engine.Table(osrm.TableParameters(coordinates=coordinates))
        if len(first["durations"]) != len(coordinates):
            sys.exit("OSRM did not return the whole table")
        hints = [source["hint"] for source in first["sources"]] if with_hints else []
        table = osrm.TableParameters(coordinates=coordinates, hints=hints, generate_hints=False)
        print(min(timeit.repeat(lambda: engine.Table(table), number=1, repeat=tries)))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("extract", type=Path)
    parser.add_argument("points", type=Path, help='a line "lon lat" for each')
    parser.add_argument("--tries", type=int, default=3)
    parser.add_argument("--hints", action="store_true", help="snap the points beforehand, untimed")
    arguments = parser.parse_args()
    main(arguments.extract, arguments.points, arguments.tries, arguments.hints)
