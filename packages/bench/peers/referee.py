"""Prints the loss of saved models: folders from halfstep, and .npz files from implicit."""

import json
import sys

import numpy as np
from workload import cached_matrix, loss_of, read_factors

settings = json.loads(sys.argv[1])
matrix = cached_matrix(settings["file"])
losses = []
for model in settings["models"]:
    if model.endswith(".npz"):
        factors = [np.load(model)[name] for name in ["user_factors", "item_factors"]]
    else:
        factors = [read_factors(model, side) for side in ["users", "items"]]
    losses.append(loss_of(matrix, *factors, settings["params"]))
print(json.dumps(losses))
