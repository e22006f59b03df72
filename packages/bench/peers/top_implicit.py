"""Times implicit's top k for every user, on the factors of a halfstep model, and saves the lists."""

import json
import sys
import time

import numpy as np
from implicit.cpu.als import AlternatingLeastSquares
from workload import cached_matrix, read_factors

settings = json.loads(sys.argv[1])
matrix = cached_matrix(settings["file"])
model = AlternatingLeastSquares(num_threads=settings["threads"])
model.user_factors, model.item_factors = (read_factors(settings["model"], side) for side in ["users", "items"])
began = time.perf_counter()
items, _ = model.recommend(np.arange(matrix.shape[0]), matrix, N=settings["k"])
seconds = time.perf_counter() - began
items.astype(np.int32).tofile(settings["out"])
print(json.dumps({"seconds": seconds}))
