"""Prints the median seconds that pandas takes to read the CSV file that is named."""

import statistics
import sys
import time

import pandas


def seconds(path: str) -> float:
    began = time.perf_counter()
    pandas.read_csv(path)
    return time.perf_counter() - began


print(statistics.median(seconds(sys.argv[1]) for _ in range(5)))
