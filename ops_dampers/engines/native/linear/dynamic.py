"""A damped design in the Laplace domain, and derivatives of its roots and transfer functions by the sizes."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ops_dampers.arrays import Array
from ops_dampers.devices.laws.linear import LinearLaw
from ops_dampers.engines.linear_model import LinearModel
from ops_dampers.engines.native.linear.modal import Modal


class Smooth(NamedTuple):
    """A value, with its gradient and Hessian."""

    value: float
    gradient: Array
    hessian: Array


def norm(values: np.ndarray, slopes: np.ndarray, bent: np.ndarray) -> Smooth:
    """Of a complex vector with derivatives `slopes` (entries, unknowns). `bent` is its second times its conjugate."""
    size = max(float(np.linalg.norm(values)), 1e-300)
    gradient = (values.conj() @ slopes).real / size
    return Smooth(size, gradient, ((slopes.conj().T @ slopes + bent).real - np.outer(gradient, gradient)) / size)


class Dynamic:
    """This is the dynamic stiffness of the frame with its dampers.

    A(s) = I + s C + s² M + strokesᵀ diag(sizes × law(s)) strokes. `model` must already have the law's braces.
    """

    def __init__(self, model: LinearModel, law: LinearLaw, sizes: Array) -> None:
        self.model, self.law, self.sizes = model, law, sizes
        self._devices = model.strokes.T * sizes @ model.strokes

    @cached_property
    def modal(self) -> Modal:
        return Modal.of(self.model, self.law, self.sizes)

    def matrices(self, s: complex) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
        """A, and its first two derivatives by s."""
        model, masses = self.model, np.diag(self.model.masses)
        own = [np.eye(len(masses)) + s * model.damping + s * s * masses, model.damping + 2 * s * masses, 2 * masses]
        first, second, third = (part + self.law.at(s, order) * self._devices for order, part in enumerate(own))
        return first, second, third

    def root(self, mode: int) -> tuple[complex, np.ndarray] | None:
        """The oscillating root most like an undamped mode, and its shape; None if nothing oscillates."""
        modal = self.modal
        if not modal.pairs:
            return None
        shapes = modal.to_complex(modal.shapes)[:, : modal.pairs].conj()
        kinetic = self.model.masses[:, None] * np.abs(shapes) ** 2
        likeness = kinetic[mode] / kinetic.sum(axis=0).clip(1e-300)
        # Stiff dampers can split a mode between two roots; the slower is the frame's own.
        slowest = min(np.flatnonzero(likeness >= 0.7 * likeness.max()), key=lambda index: abs(modal.roots[index]))
        return complex(modal.roots[slowest]), shapes[:, slowest]

    def root_slopes(self, s: complex, shape: np.ndarray, rows: Array, stiffness: complex) -> np.ndarray:
        """The derivative of a root by the size of a device of this `stiffness` at it, along each of `rows`."""
        return -stiffness * (rows @ shape) ** 2 / (shape @ self.matrices(s)[1] @ shape)

    def modulus(self, s: complex, shape: np.ndarray) -> Smooth:
        """|s| of a root, by the sizes."""
        strokes, (matrix, first, second) = self.model.strokes, self.matrices(s)
        slopes, moved, turned = self.root_slopes(s, shape, strokes, self.law.at(s)), strokes @ shape, first @ shape
        loads = strokes.T * (self.law.at(s) * moved) + np.outer(turned, slopes)
        bordered = np.block([[matrix, turned[:, None]], [turned, np.zeros(1)]])
        changes = np.linalg.solve(bordered, -np.pad(loads, ((0, 1), (0, 0))))[:-1]
        half = loads.T @ changes + np.outer(self.law.at(s, 1) * moved**2 + shape @ second @ shape / 2 * slopes, slopes)
        return norm(np.array([s]), slopes[None], -(half + half.T) / (shape @ turned) * np.conj(s))

    def response(self, load: Array, omega: float, groups: list[Array]) -> Smooth:
        """The sum of the norms of the responses that each of `groups` reads, by the sizes and then by ω."""
        s, strokes = 1j * omega, self.model.strokes
        matrix, first, second = self.matrices(s)
        flexibility = np.linalg.inv(matrix)
        moved = flexibility @ load
        stretched, own = strokes @ moved, self.law.at(s)
        changes = -flexibility @ np.column_stack([strokes.T * (own * stretched), 1j * first @ moved])
        parts = []
        for rows in groups:
            values = rows @ moved
            adjoint = flexibility @ (values.conj() @ rows)
            pushed = strokes @ adjoint
            half = np.column_stack([strokes.T * (own * pushed), 1j * first @ adjoint]).T @ changes
            half[:-1, -1] += 1j * self.law.at(s, 1) * pushed * stretched
            half[-1, -1] -= adjoint @ second @ moved / 2
            parts.append(norm(values, rows @ changes, -half - half.T))
        return Smooth(*(np.sum(each, axis=0) for each in zip(*parts, strict=True)))
