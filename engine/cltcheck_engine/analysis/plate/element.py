"""The Mindlin triangle: quartic deflection and cubic rotations, integrated exactly.

The rotations can equal the slope of any deflection, so a thin plate does not lock.
"""

from itertools import product

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.int64]
Flags = NDArray[np.bool_]

ORDER = 4
EDGES = ((0, 1), (0, 2), (1, 2))


def _gauss(count: int) -> tuple[Array, Array]:
    """On the interval from 0 to 1."""
    points, weights = np.polynomial.legendre.leggauss(count)
    return (points + 1) / 2, weights / 2


def _triangle_rule(count: int) -> tuple[Array, Array]:
    """Exact to degree 2 count - 2; the weights sum to 1."""
    t, w = _gauss(count)
    return np.array([(a, b * (1 - a)) for a, b in product(t, t)]), np.outer(2 * w * (1 - t), w).ravel()


class Lagrange:
    """Shape functions with even nodes: the corners, then each edge's in the order of EDGES, then the inner ones."""

    def __init__(self, order: int) -> None:
        self.order = order
        corners, steps = np.array([(0.0, 0.0), (1.0, 0.0), (0.0, 1.0)]), np.arange(1, order) / order
        on_edges = [corners[a] + t * (corners[b] - corners[a]) for a, b in EDGES for t in steps]
        inner = [(i / order, j / order) for i in range(1, order) for j in range(1, order - i)]
        self.nodes = np.array([*corners, *on_edges, *inner])
        self.inner = len(inner)
        self._i, self._j = np.array([(degree - j, j) for degree in range(order + 1) for j in range(degree + 1)]).T
        self.coefficients = np.linalg.inv(self.monomials(self.nodes))
        self._first_edge = [0, 1, *range(3, 2 + order)]

    def monomials(self, points: Array) -> Array:
        """Points by monomials, in the order of their degrees."""
        found, start = np.ones((len(self._i), len(points))), 0
        x, y = np.ascontiguousarray(points.T)
        for degree in range(1, self.order + 1):
            start += degree
            np.multiply(found[start - degree : start], x, out=found[start : start + degree])
            np.multiply(found[start - 1], y, out=found[start + degree])
        return found.T

    def values(self, points: Array) -> Array:
        """Points by functions."""
        return self.monomials(points) @ self.coefficients

    def slopes(self, points: Array) -> Array:
        """Points by the two reference directions by functions."""
        (x, y), i, j = points.T[:, :, None], self._i, self._j
        both = i * x ** np.maximum(i - 1, 0) * y**j, j * x**i * y ** np.maximum(j - 1, 0)
        slopes: Array = np.stack(both, axis=1) @ self.coefficients
        return slopes

    def along_edge(self, t: float) -> Array:
        """The values of an edge's functions at one place."""
        values: Array = (t**self._i * (self._j == 0)) @ self.coefficients[:, self._first_edge]
        return values

    def on_edge(self, t: Array) -> tuple[Array, Array]:
        """Values and slopes of an edge's functions: its two ends, then its own nodes."""
        points = np.column_stack([t, 0 * t])
        return self.values(points)[:, self._first_edge], self.slopes(points)[:, 0, self._first_edge]


DEFLECTION, ROTATION = Lagrange(ORDER), Lagrange(ORDER - 1)
_W, _R = len(DEFLECTION.nodes), len(ROTATION.nodes)
UNKNOWNS = _W + 2 * _R


def _terms(points: Array) -> Array:
    """What strains are made of, for each unknown: the reference slopes of the x rotation, of the y rotation and of the
    deflection, and the two rotations.
    """
    terms, x, y = np.zeros((len(points), 8, UNKNOWNS)), slice(_W, _W + _R), slice(_W + _R, None)
    terms[:, 0:2, x] = terms[:, 2:4, y] = ROTATION.slopes(points)
    terms[:, 4:6, :_W] = DEFLECTION.slopes(points)
    terms[:, 6, x] = terms[:, 7, y] = ROTATION.values(points)
    return terms


def _strains(gradients: Array) -> Array:
    """Curvatures x, y and twist, and shear strains x and y, from the terms.

    `gradients` turn reference slopes into those along the panel's axes.
    """
    strains = np.zeros((len(gradients), 5, 8))
    strains[:, 0, 0:2] = strains[:, 2, 2:4] = gradients[:, 0]
    strains[:, 1, 2:4] = strains[:, 2, 0:2] = gradients[:, 1]
    strains[:, 3:, 4:6] = gradients
    strains[:, 3, 6] = strains[:, 4, 7] = -1.0
    return strains


_POINTS, _WEIGHTS = _triangle_rule(ORDER)
_TERMS = _terms(_POINTS)
_COUPLED = np.kron(np.eye(2), np.ones((4, 4))).ravel() > 0  # bending and shear share no term
_INTEGRALS = np.tensordot(_WEIGHTS[:, None, None] * _TERMS, _TERMS, (0, 0)).swapaxes(1, 2).reshape(64, -1)[_COUPLED]
# Every term is a polynomial of the rotations' degree at most.
_POLYNOMIALS = np.tensordot(ROTATION.coefficients, _terms(ROTATION.nodes), 1).swapaxes(0, 1)
MONOMIALS = *[ORDER * (ORDER - 1) // 2] * 3, _R, _R  # in each moment and each shear


def stiffnesses(gradients: Array, areas: Array, rigidities: Array, springs: Array) -> Array:
    """`springs` are spread under each triangle, in N/m."""
    strains = _strains(gradients)
    weights = strains.transpose(0, 2, 1) @ ((areas[:, None] * rigidities)[:, :, None] * strains)
    matrices: Array = np.column_stack([weights.reshape(len(areas), -1)[:, _COUPLED], springs]) @ _WITH_SPRINGS
    return matrices.reshape(-1, UNKNOWNS, UNKNOWNS)


def force_polynomials(gradients: Array, rigidities: Array) -> Array:
    """From each triangle's unknowns to the factors of the MONOMIALS of moments x, y and twist, and shears x and y."""
    forces = rigidities[:, :, None] * _strains(gradients)
    moments, shears = (
        (some.reshape(-1, 8) @ _POLYNOMIALS[:, :count].reshape(8, -1)).reshape(len(forces), -1, UNKNOWNS)
        for some, count in ((forces[:, :3], MONOMIALS[0]), (forces[:, 3:], MONOMIALS[-1]))
    )
    return np.concatenate([moments, shears], axis=1)


def _products(first: Array, weights: Array) -> Array:
    products: Array = first.T @ (weights[:, None] * first)
    return products


# Per unit area or length.
_FINE_POINTS, _FINE_WEIGHTS = _triangle_rule(ORDER + 1)
MASS = _products(DEFLECTION.values(_FINE_POINTS), _FINE_WEIGHTS)
_WITH_SPRINGS = np.vstack([_INTEGRALS, np.pad(MASS, (0, UNKNOWNS - _W)).ravel()])
_T, _LINE_WEIGHTS = _gauss(ORDER + 1)
(_LINE_W, _LINE_DW), (_LINE_R, _LINE_DR) = DEFLECTION.on_edge(_T), ROTATION.on_edge(_T)
# At those points of an edge: its deflection and its rotation, each with its slope.
LINE_SHAPES, LINE_WEIGHTS = (_LINE_W, _LINE_DW, _LINE_R, _LINE_DR), _LINE_WEIGHTS
LINE_MASS, LINE_ROTATION = _products(_LINE_W, _LINE_WEIGHTS), _products(_LINE_R, _LINE_WEIGHTS)


def beam_stiffnesses(lengths: Array, ei: Array, ga: Array) -> Array:
    """Timoshenko elements on edges: the edge's deflections, then the beam's own rotations.

    A length is negative where the edge runs against the beam.
    """
    scale = 1 / lengths[:, None, None]
    shear = np.concatenate([scale * _LINE_DW, -np.ones_like(scale) * _LINE_R], axis=2)
    bending = np.concatenate([0 * scale * _LINE_DW, scale * _LINE_DR], axis=2)
    return sum(
        (np.einsum("e,q,eqi,eqj->eij", rigidity * abs(lengths), _LINE_WEIGHTS, strain, strain))
        for rigidity, strain in ((ga, shear), (ei, bending))
    )  # type: ignore[return-value]


# Among a triangle's unknowns, the x and then the y rotations along each edge.
_ALONG_EDGES = np.array(
    [[*ends, *range(3 + k * (ORDER - 2), 3 + (k + 1) * (ORDER - 2))] for k, ends in enumerate(EDGES)]
)
EDGE_ROTATIONS = np.hstack([_W + _ALONG_EDGES, _W + _R + _ALONG_EDGES])
