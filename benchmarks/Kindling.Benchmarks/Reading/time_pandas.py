"""Prints pandas's version, and the seconds that it takes to read a CSV."""

import sys
import time

import pandas


def main(path: str) -> None:
    start = time.perf_counter()
    pandas.read_csv(path)
    print(pandas.__version__, time.perf_counter() - start)


if __name__ == "__main__":
    main(sys.argv[1])
