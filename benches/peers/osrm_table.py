"""osrm_table.py EXTRACT POINTS: prints the seconds that OSRM takes for the table between all points.

POINTS has a line "lon lat" for each. The time is the best of five, in process, by car, with
contraction hierarchies. Needs `osrm-bindings`.
"""

import shutil
import subprocess
import sys
import tempfile
import timeit
from pathlib import Path

import osrm


def main(extract: Path, points: Path) -> None:
    package = Path(osrm.__file__).parent
    coordinates = [tuple(map(float, line.split())) for line in points.read_text().splitlines()]
    with tempfile.TemporaryDirectory() as folder:
        copy, prepared = Path(folder, "city.osm.pbf"), Path(folder, "city.osrm")
        shutil.copyfile(extract, copy)
        profile = package / "share/profiles/car.lua"
        subprocess.run([package / "bin/osrm-extract", "-p", profile, copy], check=True, capture_output=True)
        subprocess.run([package / "bin/osrm-contract", prepared], check=True, capture_output=True)
        engine = osrm.OSRM(storage_config=str(prepared), algorithm="CH", use_shared_memory=False)
        table = osrm.TableParameters(coordinates=coordinates)
        if len(engine.Table(table)["durations"]) != len(coordinates):
            sys.exit("OSRM did not return the whole table")
        print(min(timeit.repeat(lambda: engine.Table(table), number=1, repeat=5)))


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
