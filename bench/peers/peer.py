"""SciPy as a peer. It speaks as peer.cc does."""

import statistics
import sys
import time

import numpy
import scipy.sparse


def read(name, dtype=numpy.float64):
    return numpy.fromfile(f"{sys.argv[1]}/{name}", dtype)


x, lower, upper = read("x"), read("lower"), read("upper")
matrix = scipy.sparse.csr_matrix(
    (read("values"), read("indices", numpy.int32), read("starts", numpy.int32)), shape=(len(lower), len(x))
)
lowest, highest = lower - (1e-6 + 1e-9 * abs(lower)), upper + (1e-6 + 1e-9 * abs(upper))

for line in sys.stdin:
    times, spent = [], 0
    while spent < float(line.split()[2]) or not times:
        start = time.perf_counter()
        activity = matrix @ x
        passed = ((activity >= lowest) & (activity <= highest)).all()
        times.append(time.perf_counter() - start)
        spent += times[-1]
    print(statistics.median_low(times) if passed else "nan", flush=True)
