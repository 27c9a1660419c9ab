"""The units in which every method estimates its time, each priced in seconds on a desktop core.

`python -m benchmarks --estimates` compares the estimates with the clock. Samplers are chosen by
them, so changing a price may change seeded samples.
"""

KERNEL_STEP = 1e-9  # A simple step of a compiled loop.
VECTOR_STEP = 1e-10  # The same for each entry of a vector, or each bit of a big integer.
PYTHON_STEP = 1e-7  # A simple step of a loop in Python, or over an array of Python objects.
CALL = 1e-6  # A call from Python into NumPy, FLINT or a kernel, or a few lines of Python.
FLINT_BIT = 1e-8  # Each bit of a product that FLINT makes in nearly linear time.
BIT_PAIR = 1e-12  # Each pair of bits in arithmetic that takes quadratic time.

# Python's integers and FLINT's take about as long to add at this size.
FLINT_WINS_FROM_BITS = 2500


def sum_of(bits: float) -> float:
    """Price one addition of big integers in arrays of objects, with its indexing."""
    return 0.9 * PYTHON_STEP + bits * VECTOR_STEP / 2


def multiplication(bits: float) -> float:
    """Price a product of this size in Python's integers, which use Karatsuba's method."""
    return 20 * BIT_PAIR * min(bits, 1e100) ** 1.585


def fraction_of(bits: float) -> float:
    """Price the reduction of a fraction to its lowest terms."""
    return 2 * BIT_PAIR * min(bits, 1e100) ** 2


def bytes_of(bits: float) -> float:
    """Estimate the memory that one big integer takes in a table."""
    return (48 if bits < FLINT_WINS_FROM_BITS else 96) + bits / 7.5
