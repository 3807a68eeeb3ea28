#!/usr/bin/env python3
"""A small emulator of SME2's integer ADD and SUB to ZA, which speaks the protocol of `aslmodel eval`.

    aslmodel diff --against-command 'python3 examples/emulator.py'
    aslmodel diff --against-command 'python3 examples/emulator.py --plant-bug'

To test an emulator of your own, keep `main` and replace `step`.
"""
import json
import sys

PLANT_BUG = "--plant-bug" in sys.argv

# mask, value, registers in a list, operands. Bit 3 of the word turns ADD into SUB, and bit 22 widens the lanes.
ENCODINGS = [
    (0xFFB09C10, 0xC1201810, 2, "list, single"),
    (0xFFB09C10, 0xC1301810, 4, "list, single"),
    (0xFFA19C30, 0xC1A01810, 2, "list, list"),
    (0xFFA39C70, 0xC1A11810, 4, "list, list"),
    (0xFFBF9C30, 0xC1A01C10, 2, "za, list"),
    (0xFFBF9C70, 0xC1A11C10, 4, "za, list"),
]


def step(word, svl, without, read):
    """Gives the outcome and the registers written. `read(name)` is a register's value as an integer."""
    found = [encoding[2:] for encoding in ENCODINGS if word & encoding[0] == encoding[1]]
    if not found:
        return "unknown", {}  # `diff` counts the case as skipped.
    count, operands = found[0]
    size = 64 if word >> 22 & 1 else 32
    if "FEAT_SME2" in without or (size == 64 and "FEAT_SME_I16I64" in without):
        return "undefined", {}
    if read("svcr") != 3:
        return "trap", {}

    def z(number):
        return read(f"z{number if PLANT_BUG else number % 32}")

    n, m, sign = word >> 5 & 31, word >> 16 & 31, -1 if word & 8 else 1
    stride = svl // 8 // count
    first = (read(f"x{8 + (word >> 13 & 3)}") + (word & 7)) % stride
    written = {}
    for r in range(count):
        row = f"za[{first + r * stride}]"
        if operands == "list, single":
            a, b = z(n + r), z(m & 15)
        elif operands == "list, list":
            a, b = z(n + r), z((m & -count) + r)
        else:
            a, b = read(row), z(n + r)
        lanes = (((a >> low) + sign * (b >> low)) % 2**size << low for low in range(0, svl, size))
        written[row] = sum(lanes)
    return "ok", written


def main():
    for line in sys.stdin:
        case = json.loads(line)
        initial = {"svcr": "0x3", **case.get("initial", {})}
        outcome, written = step(
            int(case["word"], 16), case["svl"], case.get("without", []), lambda name: int(initial.get(name, "0x0"), 16)
        )
        case.update(outcome=outcome, final={name: hex(value) for name, value in written.items()})
        print(json.dumps(case), flush=True)


if __name__ == "__main__":
    main()
