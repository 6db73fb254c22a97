"""CMA-ES (Hansen and Ostermeier 2001), with the settings of Akbarzadeh et al. (2013)."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from ...domain.options import Method
from ...domain.problem import Problem
from ...runtime.errors import InputError
from ...runtime.monitor import checkpoint
from ...search.context import SearchContext
from ...search.layout import Layout
from ...search.sampling import Sampler
from ...search.scoring import rebuild
from ..optimizer import Optimizer
from .encoding import Encoding, Genes, iterations

# The paper's first spread, in genes.
_SIGMA = 0.167
# A tenth of a point of coverage.
_PROGRESS = 0.001
# The paper's largest problem. Past it the covariance matrix is kept diagonal.
_MOST_FULL_DIMENSIONS = 432
# With a spread this small, all offspring stand for the same layout.
_CONVERGED = 1e-7


def standard_patience(sensor_count: int) -> float:
    """τ, in generations: a power law fitted to the paper's Table V."""
    return 37 * sensor_count**0.51


def place(problem: Problem, sampler: Sampler, context: SearchContext) -> Layout:
    cma = import_cma()
    encoding, context = Encoding(problem, sampler, context.part(0, 0.15)), context.part(0.15, 1)
    subproblem, generator = encoding.subproblem, context.generator()
    state, start = subproblem.new_state(), encoding.random_start(generator)
    strategy = cma.CMAEvolutionStrategy(start.ravel(), _SIGMA, _settings(start, generator))
    best, best_score = subproblem.layout_of(encoding.poses(start)), -math.inf

    patience = iterations(context.options, standard_patience(problem.sensor_count))
    generation, last_rise, score_then = 0, 0, -math.inf
    while generation - last_rise < patience and strategy.stds.max() > _CONVERGED:
        offspring, losses = strategy.ask(), []
        for poses in encoding.poses(np.reshape(offspring, (-1, *start.shape))):
            if context.is_out_of_time():
                return best
            # The end is not known; most runs take about five times the patience.
            checkpoint(context.monitor, 1 - math.exp(-generation / (3 * patience)))
            context.stats.count(1)
            losses.append(-rebuild(subproblem.matrix, state, poses))
            if -losses[-1] > best_score:
                best, best_score = subproblem.layout_of(poses), -losses[-1]
                context.found(best, best_score)
        strategy.tell(offspring, losses)
        generation += 1
        if best_score >= score_then + _PROGRESS:
            last_rise, score_then = generation, best_score
    return best


def import_cma() -> Any:
    """Late, as it is optional and imports pyplot."""
    try:
        import cma
    except ImportError as error:
        raise InputError(
            "CMA-ES needs the Python package cma. Install it, or choose another method."
        ) from error
    return cma


def _settings(start: Genes, generator: np.random.Generator) -> dict[str, Any]:
    offspring, normals = math.floor(4 + 3 * math.log(start.size)), _Normals(generator)
    return {
        "popsize": offspring,
        "CMA_mu": offspring // 2,
        "CMA_diagonal": start.size > _MOST_FULL_DIMENSIONS,
        # Left to itself, cma prints, reads and writes files, and seeds NumPy's global generator.
        "verbose": -9,
        "signals_filename": "",
        "seed": math.nan,
        "randn": normals.draw,
        "CMA_eigenmethod": normals.decompose,
    }


class _Normals:
    """Random numbers that make the offspring independent of the choice of eigenvectors.

    That choice varies with the number of threads in LAPACK. cma samples B·D·z, and with Bᵀ·z
    in place of z the distribution is the same, while B·D·Bᵀ is unique.
    """

    def __init__(self, generator: np.random.Generator) -> None:
        self._generator = generator
        self._eigenvectors: Genes | None = None

    def decompose(self, covariance: Genes) -> tuple[Genes, Genes]:
        eigenvalues, self._eigenvectors = np.linalg.eigh(covariance)
        return eigenvalues, self._eigenvectors

    def draw(self, *shape: int) -> Genes:
        normals = self._generator.standard_normal(shape)
        if self._eigenvectors is None or shape[-1] != len(self._eigenvectors):
            return normals
        return normals @ self._eigenvectors


OPTIMIZER = Optimizer(Method.CMA_ES, place, require_packages=import_cma)
