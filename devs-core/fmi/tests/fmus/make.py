"""Makes the FMUs that the tests run, in the folder given, and writes beside each what FMPy gets from it."""

import platform
import re
import subprocess
import sys
import zipfile
from pathlib import Path

import fmpy
import numpy

HERE = Path(__file__).parent
HEADERS = Path(fmpy.__file__).parent / "c-code"
# The tests send the same input. 0.73 is between two communication points.
INPUT = [(0.0, 2.0), (0.73, 2.0), (0.73, -1.0), (1.5, -1.0), (1.5, 3.0), (9.0, 3.0)]


def compile_lag(version: int, folder: Path) -> Path:
    binary = folder / f"lag{version}.so"
    flags = ["-shared", "-fPIC", "-Wall", "-Werror", f"-DFMI={version}", f"-I{HEADERS}"]
    # FMPy wants every function of the standard to be there. Those that the lag does not define abort.
    source = (HERE / "lag.c", "-lm", "-o", binary)
    subprocess.run(["cc", *flags, *source], check=True)
    defined = subprocess.run(["nm", "-D", binary], check=True, capture_output=True, text=True).stdout.split()
    declared = re.findall(r"FMI\d_Export\s+\w+\s+(\w+);", (HEADERS / f"fmi{version}Functions.h").read_text())
    rest = folder / f"rest{version}.c"
    stubs = (f"void {name}(void) {{ abort(); }}\n" for name in declared if name not in defined)
    rest.write_text("#include <stdlib.h>\n" + "".join(stubs))
    subprocess.run(["cc", *flags, rest, *source], check=True)
    return binary


def pack(path: Path, description: str, binary: Path, version: int) -> None:
    folder = "linux64" if (version, platform.machine()) == (2, "x86_64") else f"{platform.machine()}-linux"
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("modelDescription.xml", description)
        archive.writestr("resources/start.txt", "0.5")
        archive.write(binary, f"binaries/{folder}/lag.so")


def record(path: Path) -> None:
    signals = numpy.array(INPUT, dtype=[("time", float), ("u", float)])
    options = {"stop_time": 3.0, "output_interval": 0.1, "start_values": {"tau": 0.8}, "output": ["x"]}
    rows = fmpy.simulate_fmu(str(path), input=signals, **options)
    path.with_suffix(".txt").write_text("".join(f"{time!r} {x!r}\n" for time, x in rows.tolist()))


def main(folder: Path) -> None:
    folder.mkdir(parents=True, exist_ok=True)
    for version, tool in ((2, "pythonfmu"), (3, "pythonfmu3")):
        binary, description = compile_lag(version, folder), (HERE / f"lag{version}.xml").read_text()
        # One that can do nothing optional.
        plain = re.sub(r'\scan\w+="true"', "", description)
        for name, text in (("lag", description), ("plain", plain)):
            pack(folder / f"{name}{version}.fmu", text, binary, version)
        build = ["build", "-f", str(HERE / f"spring{version}.py"), "-d", str(folder)]
        subprocess.run([sys.executable, "-B", "-m", tool, *build, "--handle-state", "--serialize-state"], check=True)
        for name in ("lag", "plain", "Spring"):
            record(folder / f"{name}{version}.fmu")


if __name__ == "__main__":
    main(Path(sys.argv[1]))
