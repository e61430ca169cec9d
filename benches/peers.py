"""NumPy and OpenCV on the bytes of decoding.rs, on one thread. Prints each sample in nanoseconds."""

import timeit
from collections.abc import Callable

import cv2
import numpy as np

LINE = 60_000


def sample(work: Callable[[], object], size: int) -> float:
    calls = max(1, 2_000_000 // size)
    return timeit.timeit(work, number=calls) / calls * 1e9


def measure(name: str, size: int, rounds: int) -> None:
    words = np.resize(np.arange(251, dtype=np.uint8), size)
    samples = words.view(">u2")
    planes = np.ones((3, size // 6), np.uint16)
    # OpenCV is spared the byte swap.
    picture, outs = words.view(np.uint16).reshape(1, -1, 3), [plane[None] for plane in planes]

    dark = np.full(LINE // 2, 300, np.float32)
    factors = np.full(LINE // 2, 9_000 / 8_192, np.float32)
    scratch, corrected = np.ones(LINE // 2, np.float32), np.ones((size // LINE, LINE // 2), np.uint16)

    def correct() -> None:
        # Line by line and in place, so that the steps stay in the cache.
        for line, out in zip(samples.reshape(corrected.shape), corrected):
            np.subtract(line, dark, out=scratch)
            np.multiply(scratch, factors, out=scratch)
            scratch.clip(0, 65_535, out=scratch)
            np.copyto(out, scratch, casting="unsafe")

    cases: dict[str, Callable[[], object]] = {
        "NumPy": lambda: np.copyto(planes, samples.reshape(-1, 3).T),
        "OpenCV": lambda: cv2.split(picture, outs),
        "NumPy corrected": correct,
    }
    for _ in range(rounds):
        for case, work in cases.items():
            print(f"peers {name}/{case}\t{sample(work, size)}")


cv2.setNumThreads(1)
measure("60 KB", LINE, 2_000)
measure("192 MB", 192_000_000, 30)
