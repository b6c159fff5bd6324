"""The functions of a Cortex-M0 image, with their frames and calls, from its disassembly."""

import re
import struct
import subprocess
from dataclasses import dataclass, field

from elftools.elf.elffile import ELFFile


@dataclass(eq=False)
class Function:
    name: str
    frame: int = 0
    calls: set = field(default_factory=set)
    calls_pointers: bool = False
    # The functions whose addresses are among its constants.
    mentions: set = field(default_factory=set)


class Image:
    def __init__(self, path):
        listing = subprocess.check_output(["arm-none-eabi-objdump", "-dC", path], text=True)
        parts = re.split(r"^([0-9a-f]{8}) <(.*)>:$", listing, flags=re.MULTILINE)
        starts = [int(start, 16) for start in parts[1::3]]
        self.at = dict(zip(starts, map(Function, parts[2::3]), strict=True))
        for start, body in zip(starts, parts[3::3], strict=True):
            self.read(self.at[start], body)
        with open(path, "rb") as file:
            elf = ELFFile(file)

            def words(section):
                data = elf.get_section_by_name(section).data()
                return struct.unpack_from(f"<{len(data) // 4}I", data)

            def symbol(name):
                return elf.get_section_by_name(".symtab").get_symbol_by_name(name)[0]["st_value"]

            self.stack = symbol("_stack_start") - symbol("_stack_end")
            self.reset, *self.handlers = self.pointed_at(words(".vector_table"))
            mentioned = (function.mentions for function in self.at.values())
            self.targets = set(self.pointed_at(words(".rodata"))).union(*mentioned)

    def pointed_at(self, words):
        """A pointer to Thumb code has its lowest bit set."""
        return [self.at[word - 1] for word in words if word - 1 in self.at]

    def read(self, function, body):
        words = re.findall(r"(\w+):.*\.word\t(\w+)", body)
        constants = {int(place, 16): int(word, 16) for place, word in words}
        function.mentions = set(self.pointed_at(constants.values()))
        loaded = None
        for operation, operands in re.findall(r"^ *\w+:\t[^\t]*\t(\S+)\t(.*)", body, re.MULTILINE):
            if operation == "push":
                function.frame += 4 * len(operands.split(","))
            elif operation == "sub" and operands.startswith("sp,"):
                function.frame += int(re.search(r"#(\d+)", operands)[1])
            elif operation == "ldr" and "[pc" in operands:
                loaded = constants.get(int(re.search(r"\((\w+)", operands)[1], 16))
            elif operation == "add" and operands.startswith("sp, r"):
                # A large frame is taken by adding a negative constant.
                function.frame += 2**32 - loaded if loaded >= 2**31 else 0
            elif operation in ("blx", "bx") and operands != "lr":
                function.calls_pointers = True
            elif target := re.match(r"([0-9a-f]+) <", operands):
                callee = self.at.get(int(target[1], 16))
                if callee and (callee is not function or operation == "bl"):
                    function.calls.add(callee)
