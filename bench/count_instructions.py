#!/usr/bin/env python3
"""Counts instructions in the CUDA kernels' machine code for sm_89. It needs nvcc and nvdisasm, but no GPU."""

import re
import subprocess
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RANK, WARPS, ROWS_A_TURN = 50, 4, 4
TILE_ROWS, BYTES_A_THREAD, INPUTS_A_TURN = 8, 16, 2
PRODUCTS_A_TURN = TILE_ROWS * BYTES_A_THREAD * INPUTS_A_TURN


def listing(source: str, kernel: str) -> list[str]:
    """The kernel's labels and instructions, without padding."""
    with tempfile.NamedTemporaryFile() as cubin:
        flags = ["-std=c++20", "-O3", "-I.", "-arch=sm_89", "-cubin", "-o", cubin.name]
        subprocess.run(["nvcc", *flags, source], cwd=ROOT, check=True)
        text = subprocess.check_output(["nvdisasm", "-c", cubin.name], text=True)
    code = next(part for part in text.split("\n.text.")[1:] if kernel in part.split("\n")[0])
    lines = re.findall(r"^(\.L_x_\d+:)|/\*[0-9a-f]+\*/\s+(.*?)\s*;", code, re.MULTILINE)
    return [label or instruction for label, instruction in lines if instruction != "NOP"]


def length(lines: list[str]) -> int:
    return sum(not line.endswith(":") for line in lines)


def count(lines: list[str], opcode: str) -> int:
    return sum(opcode in line for line in lines)


def inner_loops(lines: list[str]) -> list[list[str]]:
    spans = []
    for end, line in enumerate(lines):
        target = re.search(r"BRA.*\((\.L_x_\d+)\)", line)
        if target and f"{target[1]}:" in lines[:end]:
            spans.append((lines.index(f"{target[1]}:"), end))
    return [lines[a : b + 1] for a, b in spans if not any(a <= c and d < b for c, d in spans)]


def main() -> None:
    products = inner_loops(listing("kernels/cuda/gpu.cu", "ProductsLaunch"))
    for loop in (loop for loop in products if count(loop, "PRMT") >= 3 * PRODUCTS_A_TURN // 4):
        kind = "stored inputs" if count(loop, "LDG") else "source packets made on the way"
        print(f"products of {kind}: {length(loop) / PRODUCTS_A_TURN:.2f} instructions a byte multiply-add")

    # Every branch counts as taken, so this is an upper bound.
    rows = listing("bench/rows_probe.cu", "rows_probe")
    passes = [length(loop) for loop in inner_loops(rows) if count(loop, "LDG") >= ROWS_A_TURN]
    assert len(passes) == 2, "expected the loops of the check and of the insert"
    turns = -(-RANK // (WARPS * ROWS_A_TURN))
    path = length(rows) + (turns - 1) * sum(passes)
    print(f"rows: at most {path} instructions on the serial path of a rank-{RANK} check and insert")
    print(f"rows: {passes[0] / ROWS_A_TURN:.1f} and {passes[1] / ROWS_A_TURN:.1f} a row in its two passes")


if __name__ == "__main__":
    main()
