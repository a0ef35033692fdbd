"""Turn the digits of many cells into correctly rounded floats, whatever marks stand among them.

Handing every number to a library would give the same floats, but the cells must first be rewritten
without their marks. On the narrow files of benchmarks/reading.py, `read_pair` then takes 18 to 40%
longer with pandas's parser and 30 to 145% longer with NumPy's. So NumPy reads only the numbers that
`_read_short` declines.
"""

import numpy as np

from kcopula_core.support.compiled import compiled
from kcopula_core.tables.cells import NINE, ZERO, Bytes, CellList
from kcopula_core.types import Floats, Indices, Integers

_POWERS_OF_TEN = np.array([float(10**power) for power in range(23)])  # 1e23 is no exact float
_ROOM_FOR_A_DIGIT = 10**17  # one more digit still fits in 63 bits
_PLUS, _HYPHEN, _POINT, _SPACE, _LETTER_D, _LETTER_E = b"+-. de"


def read_digits(cells: CellList, spans: Integers, marks: Integers) -> Floats:
    """The cells' values, without their signs.

    For each shape, `spans` says which of its bytes hold the number, and `marks` gives the byte of
    its decimal mark.
    """
    values = _read_short(cells.data, cells.starts, cells.shapes, spans, marks)
    if (others := np.flatnonzero(np.isnan(values))).size:
        plain = _plain_text(cells.data, cells.starts[others], cells.shapes[others], spans, marks)
        values[others] = np.fromstring(plain.tobytes(), sep=" ")
    return values


@compiled
def _read_short(
    data: Bytes, starts: Indices, shapes: Integers, spans: Integers, marks: Integers
) -> Floats:
    """NaN for a number with an exponent or more than 18 digits, which NumPy must read."""
    values = np.full(starts.size, np.nan)
    for cell in range(starts.size):
        shape = shapes[cell]
        mark, mantissa, places, in_fraction = marks[shape], 0, 0, 0
        for at in range(starts[cell] + spans[shape, 0], starts[cell] + spans[shape, 1]):
            byte = data[np.uint32(at)]
            if ZERO <= byte <= NINE and mantissa < _ROOM_FOR_A_DIGIT:
                mantissa = 10 * mantissa + (byte - ZERO)
                places += in_fraction
            elif byte == mark:
                in_fraction = 1
            elif ZERO <= byte < 128:  # a 19th digit, or the letter of an exponent
                break
        else:
            if places < _POWERS_OF_TEN.size:
                values[cell] = _divide(mantissa, _POWERS_OF_TEN[places])
    return values


@compiled
def _divide(mantissa: int, power: float) -> float:
    """The float nearest to mantissa / power, or NaN if that lies almost midway between two.

    Below 2**53 both numbers are exact floats, and so one division rounds correctly. Above it, the
    quotient is corrected by the remainder, which Dekker's (1971) product of halves gives exactly.
    The correction is tried a millionth smaller and larger, to see whether its own error could
    matter. Leaving these numbers to NumPy makes a file with 17 digits 80% slower to read.
    """
    high = float(mantissa)
    quotient = high / power
    if mantissa < 2**53:
        return quotient
    (q1, q2), (p1, p2) = _halves(quotient), _halves(power)
    product = quotient * power
    error = q1 * p1 - product + q1 * p2 + q2 * p1 + q2 * p2
    correction = (high - product - error + (mantissa - np.int64(high))) / power
    nearest = quotient + correction * 0.999999
    return nearest if nearest == quotient + correction * 1.000001 else np.nan


@compiled
def _halves(x: float) -> tuple[float, float]:
    """Two floats of 26 bits each whose sum is x, so that their products are exact."""
    scaled = (2.0**27 + 1) * x
    high = scaled - (scaled - x)
    return high, x - high


@compiled
def _plain_text(
    data: Bytes, starts: Indices, shapes: Integers, spans: Integers, marks: Integers
) -> Bytes:
    """The numbers as Python would write them, with spaces between: 1.250,5D3 gives 1250.5e3."""
    plain = np.empty(np.sum(spans[:, 1][shapes]) + starts.size, dtype=np.uint8)
    size = 0
    for cell in range(starts.size):
        shape = shapes[cell]
        written = _SPACE
        for at in range(starts[cell] + spans[shape, 0], starts[cell] + spans[shape, 1]):
            byte = data[np.uint32(at)]
            if ZERO <= byte <= NINE:
                written = byte
            elif byte == marks[shape]:
                written = _POINT
            elif byte | 32 == _LETTER_D or byte | 32 == _LETTER_E:  # in either case
                written = _LETTER_E
            elif written == _LETTER_E:
                written = _PLUS if byte == _PLUS else _HYPHEN
            else:
                continue
            plain[np.uint32(size)] = written
            size += 1
        plain[size] = _SPACE
        size += 1
    return plain[:size]
