"""Names for the array types used throughout."""

import base64
import zlib

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]
Mask = NDArray[np.bool_]


def pack(values: Array) -> str:
    """As compact text, row by row and to seven figures: little-endian single precision, under zlib and Base64."""
    return base64.b64encode(zlib.compress(values.astype("<f4").tobytes(), 1)).decode()


def unpack(text: str) -> Array:
    """The values that `pack` was given, in one row. Raises `ValueError` if the text is damaged."""
    try:
        return np.frombuffer(zlib.decompress(base64.b64decode(text)), "<f4").astype(float)
    except zlib.error as error:
        raise ValueError(str(error)) from None
