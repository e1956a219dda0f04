# /// script
# requires-python = ">=3.11"
# dependencies = ["leapfrog-py==1.0.20"]
# ///
"""Prints the median seconds that leapfrog's DemographicProjection takes for one 76-year run."""

import statistics
import time

import numpy as np
from leapfrog_py import LeapfrogParameters, run_model

AGES = 81
YEARS = range(1970, 2046)


def main() -> None:
    years = len(YEARS)
    parameters: LeapfrogParameters = {
        "basepop": np.full((AGES, 2), 1e5, order="F"),
        "Sx": np.full((AGES + 1, 2, years), 0.99, order="F"),
        "netmigr_adj": np.full((AGES, 2, years), 10.0, order="F"),
        "asfr": np.full((35, years), 0.05, order="F"),
        "births_sex_prop": np.full((2, years), 0.5, order="F"),
        "projection_start_year": YEARS[0],
        "projection_period": "calendar",  # type: ignore[dict-item]
        "tfr": np.full(years, 1.75),
        "t_ART_start": years,
        "hts_per_year": 10,
    }
    seconds = []
    for _ in range(1000):
        began = time.perf_counter()
        run_model(parameters, "DemographicProjection", YEARS)
        seconds.append(time.perf_counter() - began)
    print(statistics.median(seconds))


if __name__ == "__main__":
    main()
