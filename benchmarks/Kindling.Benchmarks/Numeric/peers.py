"""Times one fit of scikit-learn or NumPy, and prints it as JSON.

peers.py describe
peers.py FUNCTION FILE SETTINGS

FILE holds float32 rows and then their labels. SETTINGS is JSON.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import sklearn
from numpy.typing import ArrayLike, NDArray
from sklearn import cluster, decomposition, linear_model
from threadpoolctl import threadpool_info

Floats = NDArray[np.float32]
Settings = dict[str, int]


def kmeans(rows: Floats, _: Floats, settings: Settings) -> ArrayLike:
    model = cluster.KMeans(
        settings["Clusters"],
        n_init=1,
        max_iter=settings["Iterations"],
        tol=0,
        random_state=1,
    )
    return np.ravel(model.fit(rows).cluster_centers_)


def pca(rows: Floats, _: Floats, settings: Settings) -> ArrayLike:
    model = decomposition.PCA(settings["Components"], random_state=1)
    return np.ravel(model.fit(rows).explained_variance_ratio_)


def covariance(rows: Floats, _: Floats, settings: Settings) -> ArrayLike:
    """The quickest way: one float32 product, centred afterwards."""
    mean = rows.mean(axis=0)
    moments = rows.T @ rows / len(rows) - np.outer(mean, mean)
    values = np.linalg.eigh(moments)[0][::-1]
    return np.ravel(values[: settings["Components"]] / values.sum())


def regression(rows: Floats, labels: Floats, _: Settings) -> ArrayLike:
    model = linear_model.LinearRegression().fit(rows, labels)
    return np.append(model.coef_, model.intercept_)


def cholesky(rows: Floats, labels: Floats, _: Settings) -> ArrayLike:
    model = linear_model.Ridge(0, solver="cholesky").fit(rows, labels)
    return np.append(model.coef_, model.intercept_)


FUNCTIONS: dict[str, Callable[[Floats, Floats, Settings], ArrayLike]] = {
    function.__name__: function
    for function in (kmeans, pca, covariance, regression, cholesky)
}


def describe() -> str:
    libraries = {
        f"{pool['internal_api']} {pool['version']}"
        for pool in threadpool_info()
        if pool["user_api"] == "blas"
    }
    blas = ", ".join(sorted(libraries)) or "an unknown BLAS"
    return f"scikit-learn {sklearn.__version__}, with {blas}"


def measure(function: str, path: str, settings: Settings) -> str:
    numbers = np.fromfile(path, dtype=np.float32)
    count = settings["Rows"]
    rows, labels = numbers[:-count].reshape(count, -1), numbers[-count:]
    fit = FUNCTIONS[function]
    fit(rows[:100], labels[:100], settings)
    start = time.perf_counter()
    model = fit(rows, labels, settings)
    seconds = time.perf_counter() - start
    return json.dumps({"Seconds": seconds, "Model": np.ravel(model).tolist()})


if __name__ == "__main__":
    if sys.argv[1] == "describe":
        print(describe())
    else:
        print(measure(sys.argv[1], sys.argv[2], json.loads(sys.argv[3])))
