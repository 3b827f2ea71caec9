"""The hooks of PEP 517: CMake builds and installs, and that tree is packed.

The package holds the compiler and the runtime, in `prefix`. The setting
`build-dir` names a finished build to use, in place of a new one.
"""

import base64
import hashlib
import io
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
VERSION = re.findall(
    r"project\(\S+ VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text()
)[0]
STEM = f"gm_mlir-{VERSION}"
KEPT = "bin/gmc", "bin/gm-graph", "lib/*gm_*", "share/gm/algorithms"

Settings = dict[str, str] | None


def cmake(*words: object) -> None:
    subprocess.run(["cmake", *map(str, words)], check=True)


def metadata() -> str:
    lines = [
        "Metadata-Version: 2.1",
        f"Name: {PROJECT['name']}",
        f"Version: {VERSION}",
        f"Summary: {PROJECT['description']}",
        f"Requires-Python: {PROJECT['requires-python']}",
        *(f"Requires-Dist: {each}" for each in PROJECT["dependencies"]),
    ]
    for extra, needed in PROJECT["optional-dependencies"].items():
        lines.append(f"Provides-Extra: {extra}")
        lines += [f"Requires-Dist: {x}; extra == '{extra}'" for x in needed]
    return "\n".join(lines) + "\n"


def compile_into(build: Path) -> None:
    cmake(
        "-S", ROOT, "-B", build, "-G", "Ninja", "-DGM_BUILD_TESTS=OFF",
        f"-DPython3_EXECUTABLE={sys.executable}",
    )
    jobs = len(os.sched_getaffinity(0))
    cmake("--build", build, "-j", jobs, "--target", "gm-python", "gm-graph")


def stage(build: Path, scratch: Path) -> Path:
    """Gives the package's folder."""
    tree, package = scratch / "tree", scratch / "gm_mlir"
    cmake("--install", build, "--prefix", tree, "--strip")
    shutil.move(tree / "lib/python3/dist-packages/gm_mlir", package)
    if not any(package.glob("*" + sysconfig.get_config_var("EXT_SUFFIX"))):
        raise RuntimeError(f"{build} is for another version of Python")
    for path in [path for pattern in KEPT for path in tree.glob(pattern)]:
        target = package / "prefix" / path.relative_to(tree)
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.move(path, target)
    return package


def describe(folder: Path, tag: str) -> None:
    scripts = [f"{name} = {call}" for name, call in PROJECT["scripts"].items()]
    wheel = "Wheel-Version: 1.0", "Root-Is-Purelib: false", f"Tag: {tag}"
    folder.mkdir()
    (folder / "METADATA").write_text(metadata())
    (folder / "WHEEL").write_text("\n".join([*wheel, "Generator: gm-mlir\n"]))
    (folder / "entry_points.txt").write_text(
        "\n".join(["[console_scripts]", *scripts, ""])
    )


def build_wheel(
    wheel_directory: str,
    config_settings: Settings = None,
    metadata_directory: str | None = None,
) -> str:
    python = "cp%d%d" % sys.version_info[:2]
    platform = re.sub("[-.]", "_", sysconfig.get_platform())
    tag = f"{python}-{python}-{platform}"
    name = f"{STEM}-{tag}.whl"
    with tempfile.TemporaryDirectory() as temporary:
        scratch = Path(temporary)
        given = (config_settings or {}).get("build-dir")
        if not given:
            compile_into(scratch / "build")
        package = stage(Path(given or scratch / "build"), scratch)
        info = scratch / f"{STEM}.dist-info"
        describe(info, tag)
        record = f"{info.name}/RECORD,,\n"
        path = Path(wheel_directory, name)
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as wheel:
            for file in sorted([*package.rglob("*"), *info.iterdir()]):
                if file.is_dir():
                    continue
                inside, data = file.relative_to(scratch), file.read_bytes()
                digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest())
                record += f"{inside},sha256={digest.decode().rstrip('=')}"
                record += f",{len(data)}\n"
                wheel.write(file, inside)
            wheel.writestr(f"{info.name}/RECORD", record)
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    name = f"{STEM}.tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz") as archive:
        for path in sorted(ROOT.iterdir()):
            if not path.name.startswith((".", "build")):
                archive.add(path, f"{STEM}/{path.name}")
        info = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        info.size = len(text := metadata().encode())
        archive.addfile(info, io.BytesIO(text))
    return name
