"""The same iterations in NumPy and SciPy, in float64, written as a careful user would write them."""

from collections.abc import Callable

import numpy as np
import scipy.fft
import scipy.integrate
import scipy.linalg
import scipy.sparse
from numpy.typing import NDArray

Array = NDArray[np.float64]
Objective = Callable[[Array], tuple[float, Array]]


def nag_c(objective: Objective, start: Array, a: float, iterations: int) -> float:
    """Records f and the gradient's norm at each iteration, and returns the last f."""
    values = np.empty(iterations + 1)
    norms = np.empty(iterations + 1)
    x = y = start
    for n in range(iterations + 1):
        values[n], gradient = objective(x)
        norms[n] = np.sqrt(gradient @ gradient)
        y, previous = x - (4 * a) * gradient, y
        x = y + (n / (n + 3)) * (y - previous)
    return float(values[-1])


def lasso_fista(objective: Objective, start: Array, a: float, weight: float, iterations: int) -> float:
    """Records F at each iteration. The gradient's point and the measured point differ."""
    values = np.empty(iterations + 1)
    x = y = start
    theta = 1.0
    for n in range(iterations + 1):
        values[n] = objective(x)[0] + weight * np.abs(x).sum()
        moved = y - a * objective(y)[1]
        x, previous = np.sign(moved) * np.maximum(np.abs(moved) - a * weight, 0), x
        theta, before = (1 + np.sqrt(1 + 4 * theta * theta)) / 2, theta
        y = x + ((before - 1) / theta) * (x - previous)
    return float(values[-1])


def batched_heavy_ball(matrix: scipy.sparse.csr_matrix, a: float, batch: int, iterations: int) -> Array:
    """On a logistic loss whose labels are in the rows. It records nothing, which favours NumPy."""
    random = np.random.default_rng(1)
    rows, dimension = matrix.shape
    x, velocity = np.zeros(dimension), np.zeros(dimension)
    for n in range(iterations):
        first = n % (rows // batch) * batch
        if first == 0:
            order = random.permutation(rows)
        part = matrix[order[first:first + batch]]
        misses = 1 / (1 + np.exp(part @ x))
        velocity = 0.9 * velocity - a * (2e-4 * x - (misses @ part) / batch)
        x = x + velocity
    return x


def dense_hilbert(dimension: int) -> Objective:
    matrix = scipy.linalg.hilbert(dimension)

    def objective(x: Array) -> tuple[float, Array]:
        gradient = matrix @ x
        return float(x @ gradient) / 2, gradient

    return objective


def fft_hilbert(dimension: int) -> Objective:
    size = scipy.fft.next_fast_len(2 * dimension - 1, real=True)
    kernel = scipy.fft.rfft(1 / np.arange(1, 2 * dimension), size)

    def objective(x: Array) -> tuple[float, Array]:
        product = scipy.fft.irfft(kernel * scipy.fft.rfft(x[::-1], size), size)
        gradient = product[dimension - 1:2 * dimension - 1]
        return float(x @ gradient) / 2, gradient

    return objective


def cahn_hilliard(points: int) -> Objective:
    spacing = 1 / (points - 1)
    profile = np.linspace(-1, 1, points)

    def objective(x: Array) -> tuple[float, Array]:
        profile[1:-1] = x
        rises = profile[1:] - profile[:-1]
        squares = x * x
        first, last = rises[0], rises[-1]
        value = spacing * (squares @ squares / 4 - x @ x / 2 - 0.5)
        value += (rises @ rises + first * first + last * last) / (2 * spacing)
        gradient = (rises[:-1] - rises[1:]) / spacing + spacing * (squares - 1) * x
        gradient[0] += first / spacing
        gradient[-1] -= last / spacing
        return float(value), gradient

    return objective


def gaussian_data(rows: int, dimension: int) -> tuple[Array, Array]:
    random = np.random.default_rng(1)
    matrix = random.standard_normal((rows, dimension))
    return matrix, matrix @ random.normal(0, np.sqrt(10), dimension) + random.standard_normal(rows)


def log_sum_exp(matrix: Array, offsets: Array, sigma: float) -> Objective:
    def objective(x: Array) -> tuple[float, Array]:
        margins = (matrix @ x - offsets) / sigma
        top = margins.max()
        weights = np.exp(margins - top)
        total = weights.sum()
        return float(sigma * (top + np.log(total))), (weights / total) @ matrix

    return objective


def batched_log_sum_exp(matrix: Array, offsets: Array, sigma: float, points: Array) -> Array:
    """The gradients at several points (rows) at once, by matrix products."""
    margins = (points @ matrix.T - offsets) / sigma
    weights = np.exp(margins - margins.max(axis=1, keepdims=True))
    gradients: Array = (weights / weights.sum(axis=1, keepdims=True)) @ matrix
    return gradients


def document_data(rows: int, dimension: int, density: float) -> scipy.sparse.csr_matrix:
    """Rows of unit length whose column j has a frequency near 1/(j + 10), as the product's have."""
    random = np.random.default_rng(1)
    wanted = int(rows * dimension * density)
    draws = int(1.3 * wanted)
    columns = (10 * ((1 + dimension / 10) ** random.random(draws) - 1)).astype(np.int64) % dimension
    places = np.unique(random.integers(0, rows, draws) * dimension + columns)
    places = random.choice(places, wanted, replace=False)
    values = 0.1 + random.random(wanted)
    matrix = scipy.sparse.csr_matrix((values, np.divmod(places, dimension)), shape=(rows, dimension))
    lengths = np.sqrt(np.asarray(matrix.multiply(matrix).sum(axis=1)).ravel())
    return scipy.sparse.csr_matrix(scipy.sparse.diags(1 / lengths) @ matrix)


def damped_flow(objective: Objective, start: Array, friction: float | None, times: Array, method: str,
                tolerance: float) -> Array:
    """f along x'' + friction x' + grad f = 0, or along the gradient flow if there is no friction."""
    size = len(start)

    def slope(_: float, y: Array) -> Array:
        pull = -objective(y[:size])[1]
        return pull if friction is None else np.concatenate([y[size:], pull - friction * y[size:]])

    first = start if friction is None else np.concatenate([start, 0 * start])
    path = scipy.integrate.solve_ivp(slope, (0, times[-1]), first, method, times, rtol=tolerance,
                                     atol=tolerance).y
    return np.array([objective(x)[0] for x in path[:size].T])


def dense_logistic(signed: Array, penalty: float) -> Objective:
    """The labels are in the rows."""
    def objective(x: Array) -> tuple[float, Array]:
        margins = signed @ x
        value = np.logaddexp(0, -margins).mean() + penalty * (x @ x)
        return float(value), 2 * penalty * x - (1 / (1 + np.exp(margins))) @ signed / len(margins)

    return objective


def logistic(matrix: scipy.sparse.csr_matrix, penalty: float) -> Objective:
    labels = np.sign(matrix @ np.random.default_rng(2).standard_normal(matrix.shape[1]))
    signed = scipy.sparse.csr_matrix(scipy.sparse.diags(labels) @ matrix)
    signed.sort_indices()
    transposed = signed.T.tocsr()

    def objective(x: Array) -> tuple[float, Array]:
        margins = signed @ x
        small = np.exp(-np.abs(margins))
        value = (np.log1p(small) - np.minimum(margins, 0)).mean() + penalty * (x @ x)
        misses = np.where(margins < 0, 1, small) / (1 + small)
        return float(value), 2 * penalty * x - (transposed @ misses) / len(margins)

    return objective
