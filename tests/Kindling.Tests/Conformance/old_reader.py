"""Predicts with a library of XGBoost's, in a process of its own, since two releases cannot share one.

Usage: old_reader.py LIBRARY MODEL...
The rows are in MODEL.rows, as JSON lists. Each model gets a line of JSON: its values, or XGBoost's error.
"""
import ctypes
import json
import sys
from pathlib import Path


class Refusal(Exception):
    pass


def predict(library: ctypes.CDLL, model: str) -> list[float]:
    def check(status: int) -> None:
        if status != 0:
            raise Refusal(library.XGBGetLastError().decode(errors="replace"))

    booster = ctypes.c_void_p()
    check(library.XGBoosterCreate(None, ctypes.c_uint64(0), ctypes.byref(booster)))
    check(library.XGBoosterSetParam(booster, b"nthread", b"1"))
    check(library.XGBoosterLoadModel(booster, model.encode()))

    rows = json.loads(Path(model + ".rows").read_text())
    cells = [float(cell) for row in rows for cell in row]
    matrix = ctypes.c_void_p()
    check(library.XGDMatrixCreateFromMat(
        (ctypes.c_float * len(cells))(*cells), ctypes.c_uint64(len(rows)), ctypes.c_uint64(len(rows[0])),
        ctypes.c_float(float("nan")), ctypes.byref(matrix)))

    count = ctypes.c_uint64()
    values = ctypes.POINTER(ctypes.c_float)()
    check(library.XGBoosterPredict(booster, matrix, 0, 0, 0, ctypes.byref(count), ctypes.byref(values)))
    return [values[index] for index in range(count.value)]


def main() -> None:
    library = ctypes.CDLL(sys.argv[1])
    library.XGBGetLastError.restype = ctypes.c_char_p
    library.XGBSetGlobalConfig(b'{"verbosity": 0}')
    for model in sys.argv[2:]:
        try:
            print(json.dumps(predict(library, model)))
        except Refusal as refusal:
            print(json.dumps(str(refusal)))


main()
