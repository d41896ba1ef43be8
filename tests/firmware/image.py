"""Building one program for the Cortex-M0 and for the host, and running it on both."""
import pathlib
import re
import struct
import subprocess
from typing import NamedTuple

from product import BUILD, PATIENCE, ROOT

HERE = pathlib.Path(__file__).parent
FOLDER = ROOT / "build" / "cortex-m0"
COMMON = ["-std=c11", "-Wall", "-Wextra", "-Werror", f"-I{ROOT}",
          f"-I{ROOT}/reference-impl/include"]
ARM = ["arm-none-eabi-gcc", "-mcpu=cortex-m0", "-mthumb", "-Os", "-ffunction-sections",
       "-fdata-sections", *COMMON]
HOST = ["cc", *COMMON]

# qemu-arm 7.2 aborts on start with any Cortex-M. The ARM1176 runs the same Thumb code, and like
# the Cortex-M0 it has no division and no Thumb-2.
EMULATED = "arm1176"


class Failure(Exception):
    pass


class Run(NamedTuple):
    log: bytes
    state: int
    buffers: int
    stack: int


def run(*words, **options):
    done = subprocess.run(list(map(str, words)), capture_output=True, timeout=PATIENCE, **options)
    if done.returncode != 0:
        said = re.sub(r"[^\n -~]", "?", done.stderr[-2000:].decode(errors="replace"))
        raise Failure(f"{words[0]} {words[-1]} ended with status {done.returncode}\n{said}")
    return done


def prepare():
    """Compiles what the programs share."""
    run(*ARM, "-c", HERE / "start.S", "-o", FOLDER / "start.o")
    run(*ARM, "-c", HERE / "script.c", "-o", FOLDER / "script.o")
    run(*HOST, "-c", HERE / "script.c", "-o", FOLDER / "script.host.o")


class Image:
    """`inputs` are sources, objects and flags."""

    def __init__(self, name, *inputs):
        self.elf, self.map = FOLDER / f"{name}.elf", FOLDER / f"{name}.map"
        run(*ARM, "--specs=nano.specs", "-nostartfiles", f"-Wl,--gc-sections,-Map={self.map}",
            FOLDER / "start.o", *inputs, FOLDER / "libbusproof.a", "-o", self.elf)

    def flash(self):
        code, data = run("arm-none-eabi-size", self.elf).stdout.splitlines()[1].split()[:2]
        return int(code) + int(data)

    def size_of(self, symbol):
        table = run("arm-none-eabi-nm", "--print-size", self.elf).stdout.decode()
        return int(re.search(rf"(\w+) \w {symbol}$", table, re.M)[1], 16)

    def sources(self):
        """The library's files that have code or constants in it, such as core/text.c."""
        kept = self.map.read_text().split("Linker script and memory map")[1]
        members = re.findall(r"^ \.(?:text|rodata)\S*\s+0x\w+ +0x\w+ \S+libbusproof\.a\((.*)\.o\)",
                             kept, re.M)
        return {member.replace("-", "/") for member in members}

    def run(self, script=b""):
        """Its stdout, and the numbers on its stderr. The last is the depth of the stack."""
        done = run("qemu-arm", "-cpu", EMULATED, self.elf, input=script)
        return done.stdout, [number for [number] in struct.iter_unpack("<I", done.stderr)]


def play(name, source, flags, script):
    """Builds a program around script.c. The Cortex-M0 must log just what the host logs."""
    image = Image(name, *flags, HERE / source, FOLDER / "script.o")
    log, numbers = image.run(script)
    host, libraries = FOLDER / f"{name}.host", BUILD / ".libs"
    run(*HOST, *flags, HERE / source, FOLDER / "script.host.o", f"-L{libraries}", "-lbusproof",
        f"-Wl,-rpath,{libraries}", "-o", host)
    if run(host, input=script).stdout != log:
        raise Failure("its output differs from that of the same program on the host")
    return image, Run(log, *numbers)
