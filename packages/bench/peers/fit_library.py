"""Times one library's iterations. Between them, and off the clock, the referee works out the loss."""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
import scipy.sparse as sp
from workload import cached_matrix, loss_of

Factors = tuple[np.ndarray, np.ndarray]
Step = Callable[[], Factors]


def implicit_step(matrix: sp.csr_matrix, params: dict, settings: dict) -> Step:
    from implicit.cpu import _als

    confidence = matrix.copy()
    confidence.data = 1 + params["alpha"] * confidence.data
    by_item = confidence.T.tocsr()
    random = np.random.default_rng(0)
    users, items = (random.random((count, params["rank"]), np.float32) * 0.01 for count in matrix.shape)

    # The two calls of its own loop, without the conversions that fit() repeats each time it is called.
    def step() -> Factors:
        _als.least_squares_cg(confidence, users, items, params["regParam"], settings["threads"], 3)
        _als.least_squares_cg(by_item, items, users, params["regParam"], settings["threads"], 3)
        return users, items

    return step


def irspack_step(matrix: sp.csr_matrix, params: dict, settings: dict) -> Step:
    from irspack import IALSRecommender

    trainer = IALSRecommender(
        matrix * params["alpha"],
        n_components=params["rank"],
        alpha0=1,
        reg=params["regParam"],
        nu=0,
        loss_type="ORIGINAL",
        solver_type=settings.get("solver", "CG"),
        n_threads=settings["threads"],
    )._create_trainer()

    def step() -> Factors:
        trainer.run_epoch()
        return trainer.core_trainer.user, trainer.core_trainer.item

    return step


def lenskit_step(matrix: sp.csr_matrix, params: dict, settings: dict) -> Step:
    import pandas as pd
    from lenskit.als import ImplicitMFScorer
    from lenskit.data import from_interactions_df
    from lenskit.parallel import initialize
    from lenskit.training import TrainingOptions

    initialize(threads=settings["threads"], backend_threads=1)
    pairs = matrix.tocoo()
    data = from_interactions_df(pd.DataFrame({"user_id": pairs.row, "item_id": pairs.col, "rating": pairs.data}))
    scorer = ImplicitMFScorer(
        embedding_size=params["rank"], regularization=params["regParam"], weight=params["alpha"], use_ratings=True
    )
    trainer = scorer.create_trainer(data, TrainingOptions(rng=0))
    rows = [np.argsort(vocabulary.ids()) for vocabulary in [data.users, data.items]]

    def step() -> Factors:
        trainer.train_epoch()
        return scorer.user_embeddings[rows[0]], scorer.item_embeddings[rows[1]]

    return step


def fit_cmfrec(matrix: sp.csr_matrix, params: dict, settings: dict) -> list[dict]:
    """It has no hook between iterations, so their mean time is a long fit's less a short one's."""
    from cmfrec import CMF

    pairs = matrix.tocoo()
    seconds = []
    for iterations in [1, params["maxIter"]]:
        model = CMF(
            k=params["rank"],
            lambda_=params["regParam"],
            scale_lam=True,
            user_bias=False,
            item_bias=False,
            center=False,
            niter=iterations,
            finalize_chol=False,
            precompute_for_predictions=False,
            verbose=False,
            nthreads=settings["threads"],
        )
        began = time.perf_counter()
        model.fit(pairs)
        seconds.append(time.perf_counter() - began)
    each = {"seconds": (seconds[1] - seconds[0]) / (params["maxIter"] - 1)}
    return [each] * (params["maxIter"] - 1) + [{**each, "loss": loss_of(matrix, model.A_, model.B_, params)}]


def fit_by_steps(matrix: sp.csr_matrix, params: dict, settings: dict) -> list[dict]:
    steps = {"implicit": implicit_step, "irspack": irspack_step, "lenskit": lenskit_step}
    step = steps[settings["library"]](matrix, params, settings)
    iterations = []
    for number in range(1, params["maxIter"] + 1):
        began = time.perf_counter()
        factors = step()
        iterations.append({"seconds": time.perf_counter() - began})
        if number == params["maxIter"] or "target" in settings:
            iterations[-1]["loss"] = loss_of(matrix, *factors, params)
            spent = sum(iteration["seconds"] for iteration in iterations)
            if "target" in settings and (
                iterations[-1]["loss"] <= settings["target"] or spent > settings["giveUpAfter"]
            ):
                break
    return iterations


if __name__ == "__main__":
    given = json.loads(sys.argv[1])
    fit = fit_cmfrec if given["library"] == "cmfrec" else fit_by_steps
    print(json.dumps({"iterations": fit(cached_matrix(given["file"]), given["params"], given)}))
