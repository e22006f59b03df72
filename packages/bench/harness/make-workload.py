#!/usr/bin/env python3
"""Write one of the fixed benchmark workloads as CSV (user,item,rating,timestamp).

    make-workload.py stars|movies OUT.csv [--scale 10] [--seed 1]

The rows are synthetic: users and items belong to tastes, and their degrees roughly
follow a real set's. They measure speed and memory; quality is measured on data/.

  stars   like a GitHub-stars crawl: 10,483 users, about 543,000 repos, about 3.1M stars, all
          rated 1; more than half of the repos have a single star.
  movies  like MovieLens 20M: 138,493 users, about 27,000 movies, about 18.7M ratings from 0.5 to 5.
"""

import argparse
from dataclasses import dataclass

import numpy as np

TASTES_PER_USER = 4
SHARE_IN_TASTE = 0.7


@dataclass(frozen=True)
class Shape:
    users: int
    catalogue: int
    draws: int  # before repeated pairs are dropped
    user_spread: float  # sigma of the log-normal activity
    max_user_draws: int
    head: float  # popularity of the item at rank r is (r + head) ** -decay
    decay: float
    tastes: int
    explicit: bool


SHAPES = {
    "stars": Shape(10_483, 1_300_000, 4_250_000, 1.3, 16_000, 230.0, 1.17, 100, False),
    "movies": Shape(138_493, 27_000, 28_500_000, 1.25, 30_000, 700.0, 2.4, 25, True),
}


def draw(shape: Shape, scale: float, rng: np.random.Generator) -> list[np.ndarray]:
    users, catalogue = int(shape.users * scale), int(shape.catalogue * scale)
    activity = rng.lognormal(0, shape.user_spread, users)
    degree = np.clip(activity * shape.draws * scale / activity.sum(), 2, shape.max_user_draws)
    user = np.repeat(np.arange(users, dtype=np.int32), degree.astype(np.int64))

    popularity = np.cumsum((np.arange(catalogue) + shape.head * scale) ** -shape.decay)
    item = np.searchsorted(popularity, rng.random(len(user)) * popularity[-1]).astype(np.int32)
    tastes = rng.integers(0, shape.tastes, (users, TASTES_PER_USER)).astype(np.int32)
    in_taste = rng.random(len(user)) < SHARE_IN_TASTE
    taste = tastes[user, rng.integers(0, TASTES_PER_USER, len(user))]
    item = np.where(in_taste, item - item % shape.tastes + taste, item).clip(max=catalogue - 1)

    pair, first = np.unique(user.astype(np.int64) * catalogue + item, return_index=True)
    user, item, in_taste = user[first], item[first], in_taste[first]
    # At ten times the size, these would take more memory than most machines have.
    del pair, first, taste
    rating = np.ones(len(user))
    if shape.explicit:
        bias = rng.normal(0, 0.4, users)[user] + rng.normal(0, 0.4, catalogue)[item]
        rating = np.round(2 * (3 + 0.8 * in_taste + bias + rng.normal(0, 0.6, len(user)))).clip(1, 10) / 2

    # Real ids are sparse and say nothing about popularity.
    user_id = rng.choice(users * 80, users, replace=False) + 1
    item_id = rng.choice(catalogue * 80, catalogue, replace=False) + 1
    time = rng.integers(1_325_376_000, 1_504_224_000, len(user))
    order = rng.permutation(len(user))
    return [user_id[user[order]], item_id[item[order]], rating[order], time[order]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("shape", choices=SHAPES)
    parser.add_argument("out")
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies users, items and rows")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    columns = draw(SHAPES[args.shape], args.scale, np.random.default_rng(args.seed))
    with open(args.out, "w") as out:
        out.write("user,item,rating,timestamp\n")
        for start in range(0, len(columns[0]), 500_000):
            chunk = np.column_stack([column[start : start + 500_000] for column in columns])
            out.write(("%d,%d,%g,%d\n" * len(chunk)) % tuple(chunk.ravel().tolist()))
    print(f"{len(columns[0])} rows, {len(np.unique(columns[0]))} users, {len(np.unique(columns[1]))} items")


if __name__ == "__main__":
    main()
