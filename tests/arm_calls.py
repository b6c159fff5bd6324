"""The functions of a Cortex-M image, with their frames and calls, from its disassembly."""

import re
import struct
import subprocess
from dataclasses import dataclass, field
from itertools import count, takewhile

from elftools.elf.elffile import ELFFile

CONDITION = r"(eq|ne|cs|cc|mi|pl|vs|vc|hi|ls|ge|lt|gt|le)?(\.[nw])?"
# The methods in a vtable follow the destructor, the size and the alignment.
FIRST_METHOD = 12


@dataclass(eq=False)
class Function:
    name: str
    frame: int = 0
    calls: set = field(default_factory=set)
    calls_pointers: bool = False
    # The functions whose addresses are among its constants, or in a vtable that is.
    mentions: set = field(default_factory=set)


class Image:
    def __init__(self, path):
        with open(path, "rb") as file:
            elf = ELFFile(file)
            symbols = elf.get_section_by_name(".symtab").iter_symbols()
            self.symbols = {symbol.name: symbol["st_value"] for symbol in symbols}
            self.data = words_of(elf, ".rodata") | words_of(elf, ".data")
            vectors = words_of(elf, ".vector_table")
        objdump = ["arm-none-eabi-objdump", "-dC", "-j.text", "-j.data", path]
        listing = subprocess.check_output(objdump, text=True)
        parts = re.split(r"^([0-9a-f]{8}) <(.*)>:$", listing, flags=re.MULTILINE)
        starts = [int(start, 16) for start in parts[1::3]]
        self.at = dict(zip(starts, map(Function, map(plain, parts[2::3])), strict=True))
        for start, body in zip(starts, parts[3::3], strict=True):
            self.read(self.at[start], body)
        self.vectors = self.pointed_at(vectors.values())
        mentioned = (function.mentions for function in self.at.values())
        self.targets = set(self.pointed_at(self.data.values())).union(*mentioned)

    def pointed_at(self, words):
        """A pointer to Thumb code has its lowest bit set."""
        return [self.at[word - 1] for word in words if word - 1 in self.at]

    def mentioned_by(self, constant):
        slots = (self.data.get(place, 0) for place in count(constant + FIRST_METHOD, 4))
        return self.pointed_at([constant, *takewhile(lambda word: word - 1 in self.at, slots)])

    def read(self, function, body):
        words = re.findall(r"(\w+):.*\.word\t(\w+)", body)
        pool = {int(place, 16): int(word, 16) for place, word in words}
        constants, lower_halves, loaded = list(pool.values()), {}, None
        for operation, operands in re.findall(r"^ *\w+:\t[^\t]*\t(\S+)\t(.*)", body, re.MULTILINE):
            function.frame += taken_by(operation, operands)
            register = operands.partition(",")[0]
            if operation.startswith("movw"):
                lower_halves[register] = immediate(operands)
            elif operation.startswith("movt"):
                constants.append(immediate(operands) << 16 | lower_halves.get(register, 0))
            elif operation == "ldr" and "[pc" in operands:
                loaded = pool.get(int(re.search(r"\((\w+)", operands)[1], 16))
            elif operation == "add" and operands.startswith("sp, r"):
                # An M0 takes a large frame by adding a negative constant.
                function.frame += 2**32 - loaded if loaded >= 2**31 else 0
            elif re.fullmatch("bl?x" + CONDITION, operation):
                function.calls_pointers |= operands != "lr"
            elif target := re.match(r"([0-9a-f]+) <", operands):
                callee = self.at.get(int(target[1], 16))
                if callee and (callee is not function or operation == "bl"):
                    function.calls.add(callee)
        function.mentions = {one for word in constants for one in self.mentioned_by(word)}


def plain(name):
    """Either of Rust's manglings, as `Type::method::{closure}` or `<Type as Trait>::method`."""
    kept, depth = "", 0
    for piece in re.findall(r"::<impl |(?:::)?<|->|.", name):
        opens_arguments = piece == "::<" or piece == "<" and kept[-1:].isalnum()
        if depth or opens_arguments:
            depth += ("<" in piece) - (piece == ">")
        else:
            kept += piece
    kept = re.sub(r"^(?:[\w:]+::<impl |<)([\w:]+)>", r"\1", kept)
    return re.sub(r"{{closure}}|{closure#\d+}", "{closure}", kept)


def words_of(elf, name):
    """By their addresses."""
    section = elf.get_section_by_name(name)
    if section is None:
        return {}
    words = struct.unpack_from(f"<{section.data_size // 4}I", section.data())
    return dict(zip(count(section["sh_addr"], 4), words))


def immediate(operands):
    return int(re.search(r"#-?(\d+)", operands)[1])


def taken_by(operation, operands):
    """The bytes of stack that an instruction takes."""
    if re.match("v?push", operation) or re.match("v?stmdb", operation) and "sp!" in operands:
        return sum(map(size_of, operands.partition("{")[2].rstrip("}").split(", ")))
    lowers = operation.startswith("sub") and operands.startswith("sp,")
    return immediate(operands) if lowers or re.search(r"\[sp, #-\d+\]!", operands) else 0


def size_of(registers):
    """Of one, or of a span such as d8-d15."""
    first, _, last = registers.partition("-")
    return (8 if first[0] == "d" else 4) * (int(last[1:]) - int(first[1:]) + 1 if last else 1)
