"""A whole session from PyVISA, with its default settings, against the emulated STM32.

The board's serial port is a socket here, and not a pseudo-terminal. QEMU sends a reply byte by
byte, and Linux hands each byte of a pseudo-terminal to a kernel worker. On a busy machine that
worker can wait for seconds, with the reader blocked on it, while PyVISA's 2 s run out.
"""

import subprocess
from pathlib import Path

import pyvisa

EMULATE = Path(__file__).parent.parent / "firmware" / "emulate"


def session(port):
    resource = f"ASRLsocket://{port}::INSTR"
    device = pyvisa.ResourceManager("@py").open_resource(resource, baud_rate=115200)
    assert device.query("*IDN?").startswith("Paretino,stm32f405,")
    device.write("STUD:NEW 50,12345")
    device.write('STUD:SETP "temp",30,120,0.5')
    device.write('STUD:OBJ "yield",MAX')
    device.write('STUD:OBJ "cost",MIN')
    probes = {}
    for expected in range(1, 51):
        probe, temp = device.query_ascii_values("ASK?")
        assert probe == expected
        assert 30 <= temp <= 120 and temp % 0.5 == 0 and temp not in probes.values()
        probes[expected] = temp
        device.write(f"TELL {expected},{100 - (temp - 90) ** 2 / 50},{temp / 10}")
    assert device.query("SYST:ERR?") == '0,"No error"\n'

    # Up to 90 degrees more yield costs more, so every probe there is on the front.
    front = set(device.query_ascii_values("FRON?", converter="d"))
    assert front >= {probe for probe, temp in probes.items() if temp <= 90}
    device.write("*RST")
    device.write("STUD:NEW 50")
    assert device.query("SYST:ERR?").startswith("-221,")
    assert device.query("PROB:COUN?") == "50\n"
    device.close()


def main():
    command = [EMULATE, "stm32f405", "--tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as board:
        try:
            session(board.stdout.readline().strip().removeprefix("tcp://"))
        finally:
            board.terminate()
    print("test visa_session ... ok")


if __name__ == "__main__":
    main()
