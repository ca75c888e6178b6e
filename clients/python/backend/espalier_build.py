"""Usage: espalier_build.py PROGRAM FOLDER

Builds the wheel: the package, with the espalier program inside it. As a script it packs a program that is
built already. As pip's build backend it builds one with Go, and needs no other package to do so.
"""

import base64
import hashlib
import platform
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import zipfile
from pathlib import Path

CLIENT = Path(__file__).resolve().parents[1]
REPOSITORY = CLIENT.parents[1]
PROGRAM = "espalier.exe" if sys.platform == "win32" else "espalier"

METADATA = """\
Metadata-Version: 2.1
Name: espalier
Version: {version}
Summary: Turn noisy text into clean values with context-free grammars, in pandas and Polars
Project-URL: Source, https://github.com/espalier-ide/espalier
Classifier: Typing :: Typed
Requires-Python: >=3.10
Provides-Extra: pandas
Requires-Dist: pandas>=2.2; extra == "pandas"
Requires-Dist: pyarrow>=15; extra == "pandas"
Provides-Extra: polars
Requires-Dist: polars>=1; extra == "polars"
Requires-Dist: pyarrow>=15; extra == "polars"
Description-Content-Type: text/markdown

"""


class UnsupportedOperation(Exception):
    """PEP 517's answer to a request for a source archive."""


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    raise UnsupportedOperation("the package is built from a checkout of the whole repository")


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    if not (REPOSITORY / "go.mod").exists():
        sys.exit(f"{CLIENT} is not inside a checkout of Espalier, so the program cannot be built")
    if not (go := shutil.which("go")):
        sys.exit("building Espalier needs Go (https://go.dev/dl/); without it, install the wheel of a release")
    with tempfile.TemporaryDirectory() as temp:
        program = Path(temp, PROGRAM)
        subprocess.run([go, "build", "-trimpath", "-ldflags=-s", "-o", program, "."], cwd=REPOSITORY, check=True)
        return pack(program, Path(wheel_directory)).name


def pack(program: Path, folder: Path) -> Path:
    number, tag = version(), f"py3-none-{platform_tag()}"
    info, source = f"espalier-{number}.dist-info", CLIENT / "src"
    paths = sorted([*source.glob("espalier/*.py"), source / "espalier/py.typed"])
    files = {path.relative_to(source).as_posix(): path.read_bytes() for path in paths} | {
        f"espalier/bin/{PROGRAM}": program.read_bytes(),
        f"{info}/METADATA": METADATA.format(version=number).encode() + (REPOSITORY / "docs/python.md").read_bytes(),
        f"{info}/WHEEL": f"Wheel-Version: 1.0\nGenerator: espalier\nRoot-Is-Purelib: false\nTag: {tag}\n".encode(),
        f"{info}/entry_points.txt": b"[console_scripts]\nespalier = espalier.__main__:main\n",
        f"{info}/THIRD_PARTY_NOTICES.md": (REPOSITORY / "THIRD_PARTY_NOTICES.md").read_bytes(),
    }
    record = "".join(f"{name},sha256={digest(content)},{len(content)}\n" for name, content in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    wheel = folder / f"espalier-{number}-{tag}.whl"
    with zipfile.ZipFile(wheel, "w") as archive:
        for name, content in files.items():
            entry = zipfile.ZipInfo(name)
            entry.external_attr = (0o100755 if "/bin/" in name else 0o100644) << 16
            archive.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return wheel


def digest(content: bytes) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()


def version() -> str:
    """Returns the commit's tag, or else a version that grows with each commit."""

    def git(*args: str) -> str:
        return subprocess.check_output(["git", *args], cwd=REPOSITORY, text=True, stderr=subprocess.DEVNULL).strip()

    try:
        described = git("describe", "--tags", "--long", "--always", "--match=v[0-9]*")
        if tagged := re.fullmatch(r"v(\d+(?:\.\d+)*)-(\d+)-(g\w+)", described):
            return tagged[1] if tagged[2] == "0" else f"{tagged[1]}.post{tagged[2]}+{tagged[3]}"
        return f"0.0.{git('rev-list', '--count', 'HEAD')}+g{git('rev-parse', '--short', 'HEAD')}"
    except (OSError, subprocess.CalledProcessError):
        return "0"


def platform_tag() -> str:
    """The program runs on this machine's C library or system, and on later ones."""
    library, release = platform.libc_ver()
    if library == "glibc":
        return "_".join(["manylinux", *release.split(".")[:2], platform.machine()])
    if sys.platform == "darwin":
        return f"macosx_{platform.mac_ver()[0].split('.')[0]}_0_{platform.machine()}"
    return re.sub(r"[-.]", "_", sysconfig.get_platform())


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    print(pack(Path(sys.argv[1]), Path(sys.argv[2])))
