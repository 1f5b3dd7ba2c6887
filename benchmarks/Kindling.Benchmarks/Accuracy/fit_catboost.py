"""Fits CatBoost with its defaults, and prints what UntunedFit holds. With no arguments, prints its version."""

import json
import sys
import time
import timeit
from typing import Any

import catboost
import numpy
import pandas


def to_frame(values: Any, categorical: list[int]) -> Any:
    """CatBoost takes no NaN for a category, so a missing one is a category of its own."""
    frame = pandas.DataFrame(values)
    for column in categorical:
        frame[column] = frame[column].fillna(-1).astype("int32")
    return frame


def fit(path: str, settings: dict[str, Any]) -> dict[str, Any]:
    rows, categorical, threads = settings["TrainingRows"], settings["Categorical"], settings["Threads"]
    numbers = numpy.fromfile(path, numpy.float32)
    labels, values = numbers[:rows], numbers[rows:].reshape(-1, settings["ColumnCount"])
    training, held_out = to_frame(values[:rows], categorical), to_frame(values[rows:], categorical)

    kind = catboost.CatBoostRegressor if settings["IsRegression"] else catboost.CatBoostClassifier
    model = kind(thread_count=threads, random_seed=settings["Seed"], silent=True, allow_writing_files=False)
    start = time.perf_counter()
    model.fit(training, labels, cat_features=categorical)
    training_seconds = time.perf_counter() - start

    def predict(pool: Any) -> Any:
        if settings["IsRegression"]:
            return model.predict(pool, thread_count=threads)
        chances = model.predict_proba(pool, thread_count=threads)
        return chances[:, 1] if chances.shape[1] == 2 else chances

    # The pool is made beforehand, so the time has nothing of pandas, nor the hashing of categories.
    batch = catboost.Pool(held_out.iloc[numpy.arange(settings["BatchRows"]) % len(held_out)], cat_features=categorical)
    return {
        "Predictions": predict(held_out).ravel().tolist(),
        "TrainingSeconds": training_seconds,
        "BatchSeconds": min(timeit.repeat(lambda: predict(batch), number=1, repeat=settings["BatchRepeats"])),
    }


if __name__ == "__main__":
    print(json.dumps(fit(sys.argv[1], json.loads(sys.argv[2]))) if sys.argv[1:] else catboost.__version__)
