"""The C library, with the system's compilers, with arm-none-eabi-gcc in QEMU, and through CMake."""

import functools
import re
import subprocess

import pytest
from arm_calls import Image
from arm_chains import deepest_chain, depth
from tool import ROOT, paretino

C = ROOT / "core/c"
STRICT = ["-Wall", "-Wextra", "-Werror", "-pedantic", f"-I{C}"]
M4F = ["-mcpu=cortex-m4", "-mfpu=fpv4-sp-d16", "-mfloat-abi=hard"]
M0 = ["-mcpu=cortex-m0plus", "-mfloat-abi=soft"]
CHIPS = [("thumbv7em-none-eabihf", M4F), ("thumbv6m-none-eabi", M0)]
ARM = ["arm-none-eabi-gcc", "-std=c99", "-Os", "-mthumb", "-Wl,--gc-sections", "-Wl,-z,noexecstack"]


def run(*command):
    ran = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    assert ran.returncode == 0, ran.stdout + ran.stderr
    return ran.stdout


@functools.cache
def library(*target):
    return run(C / "build", *target).strip()


@pytest.fixture(scope="module")
def agrees(tmp_path_factory):
    folder = tmp_path_factory.mktemp("kita")
    status = paretino("run", ROOT / "host/examples/kita.toml", "--out", folder)

    def check(printed):
        *probes, front = [line.split() for line in printed.splitlines()]
        expected = [[one["id"], *one["setpoints"], *one["values"]] for one in status["probes"]]
        assert [[float(word) for word in probe] for probe in probes] == expected
        assert [int(word) for word in front[1:]] == sorted(status["front"])

    return check


@pytest.mark.parametrize("target, flags", CHIPS)
def test_the_example_in_qemu_picks_the_probes_of_the_command(tmp_path, agrees, target, flags):
    """An M4F runs the M0's instructions too. `pytest -s` shows the stack."""
    start = [
        "--specs=rdimon.specs",
        C / "qemu/start.c",
        C / "qemu/stack.c",
        "-Wl,--section-start=.vectors=0,-u,vectors,--wrap=main",
    ]
    sources = [C / "example.c", library(target)]
    run(*ARM, *flags, f"-I{C}", *start, *sources, "-o", tmp_path / "a.elf")
    qemu = ["qemu-system-arm", "-M", "mps2-an386", "-nographic", "-semihosting", "-kernel"]
    printed, stack = run("timeout", "300", *qemu, tmp_path / "a.elf").split("stack: ")
    agrees(printed)
    print(f"\n{target}: {int(stack)} bytes of stack")
    assert 2048 < int(stack) < 6144


@pytest.mark.parametrize("target, flags", CHIPS)
def test_the_flash_that_it_adds(tmp_path, target, flags):
    """`pytest -s` shows it."""

    def flash(*more):
        run(
            *ARM,
            *flags,
            *STRICT,
            "--specs=nosys.specs",
            C / "example.c",
            *more,
            "-o",
            tmp_path / "a",
        )
        return sum(map(int, run("arm-none-eabi-size", tmp_path / "a").splitlines()[1].split()[:2]))

    added = flash(library(target)) - flash("-Wl,--unresolved-symbols=ignore-all")
    print(f"\n{target}: {added} bytes")
    assert 30_000 < added < 200_000


@pytest.mark.parametrize("target, flags", CHIPS)
def test_every_chain_of_calls_fits_the_stack_that_the_manual_asks_for(tmp_path, target, flags):
    """`pytest -s` shows the deepest."""
    names = set(re.findall(r"(paretino_\w+)\(", (C / "paretino.h").read_text()))
    kept = ["-nostdlib", "-Wl,-e,paretino_new", *(f"-Wl,-u,{name}" for name in names)]
    run(*ARM, *flags, *kept, library(target), "-o", tmp_path / "a")
    image = Image(tmp_path / "a")
    calls = image.pointed_at(image.symbols[name] for name in names)
    need = max(depth(deepest_chain(image, call)) for call in calls)
    (advice,) = re.findall(r"(\d+) KiB of stack", (ROOT / "docs/c.md").read_text())
    print(f"\n{target}: at most {need} bytes of stack")
    assert len(calls) == len(names) and 4096 < need <= 1024 * int(advice)


def test_the_cmake_of_the_manual_builds(tmp_path, agrees):
    (snippet,) = re.findall(r"```cmake\n(.*?)```", (ROOT / "docs/c.md").read_text(), re.DOTALL)
    head = "cmake_minimum_required(VERSION 3.20)\nproject(rig C)\n"
    (tmp_path / "CMakeLists.txt").write_text(head + snippet)
    (tmp_path / "paretino").symlink_to(ROOT)
    run("cmake", "-S", tmp_path, "-B", tmp_path / "build", "-DCMAKE_C_FLAGS=-ffp-contract=off")
    run("cmake", "--build", tmp_path / "build")
    agrees(run(tmp_path / "build/rig"))


def test_careless_calls_are_refused_and_a_saved_study_goes_on_alike(tmp_path):
    run("cc", "-std=c99", *STRICT, C / "tests/refusals.c", library(), "-lm", "-o", tmp_path / "a")
    run(tmp_path / "a", C / "tests/saved-1.bin")


def test_cpp_can_include_the_header(tmp_path):
    source = '#include "paretino.h"\n#include <cstdio>\n'
    (tmp_path / "a.cpp").write_text(source + "int main() { puts(paretino_status_text(-5)); }\n")
    run("c++", "-std=c++11", *STRICT, tmp_path / "a.cpp", library(), "-o", tmp_path / "a")
    assert run(tmp_path / "a") == "there is nothing more to ask\n"
