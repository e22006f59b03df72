"""A workload as a sparse matrix, and one referee for every library's factors."""

from pathlib import Path

import numpy as np
import pandas as pd
import scipy.sparse as sp


def read_matrix(file: str) -> sp.csr_matrix:
    """Users and items stand in ascending order of id, as in a halfstep model."""
    frame = pd.read_csv(file, usecols=["user", "item", "rating"], engine="pyarrow")
    users, items = (pd.factorize(frame[name], sort=True)[0].astype(np.int32) for name in ["user", "item"])
    return sp.csr_matrix((frame["rating"].to_numpy(np.float32), (users, items)))


def cached_matrix(file: str) -> sp.csr_matrix:
    cache = Path(file).with_suffix(".npz")
    if not cache.exists():
        sp.save_npz(cache, read_matrix(file), compressed=False)
    return sp.load_npz(cache)


def read_factors(model: str, side: str) -> np.ndarray:
    import pyarrow as pa

    features = pa.ipc.open_file(f"{model}/{side}.arrow").read_all()["features"].combine_chunks()
    return features.flatten().to_numpy().reshape(len(features), -1).copy()


def scores_of(matrix: sp.csr_matrix, users: np.ndarray, items: np.ndarray) -> np.ndarray:
    scores = np.empty(matrix.nnz, np.float32)
    for user, (start, end) in enumerate(zip(matrix.indptr[:-1], matrix.indptr[1:], strict=True)):
        scores[start:end] = items.take(matrix.indices[start:end], axis=0) @ users[user]
    return scores.astype(np.float64)


def loss_of(matrix: sp.csr_matrix, users: np.ndarray, items: np.ndarray, params: dict) -> float:
    """The objective, divided by the number of ratings, as halfstep reports it."""
    scores = scores_of(matrix, users, items)
    users, items = users.astype(np.float64), items.astype(np.float64)
    if params["implicitPrefs"]:
        error = np.sum((users.T @ users) * (items.T @ items))
        error += np.sum((1 + params["alpha"] * matrix.data) * (1 - scores) ** 2 - scores**2)
    else:
        error = np.sum((matrix.data - scores) ** 2)
    counts = [np.diff(matrix.indptr), np.bincount(matrix.indices, minlength=len(items))]
    sides = zip(counts, [users, items], strict=True)
    penalty = sum(count ** params["regExponent"] @ np.einsum("ij,ij->i", side, side) for count, side in sides)
    return float(error + params["regParam"] * penalty) / matrix.nnz
