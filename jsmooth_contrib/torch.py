"""PyTorch layers that map the data of an LP or a QP to its smoothed solution."""

from collections.abc import Sequence
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from jsmooth_contrib._torch_batches import Batch, Pattern
from jsmooth_core import Options, Problem, Smoothed
from jsmooth_frontend.extras import needing

with needing("PyTorch", "torch"):
    import torch
    from torch import Tensor

__all__ = ["CvxpyLayer", "Layer"]

_Shaped: TypeAlias = dict[str, tuple[Any, tuple[int, ...]]]  # each value, and an item's shape


class Layer(torch.nn.Module):
    """The smoothed point of `problem`, with any of its arrays replaced by the call's tensors.

    Each item of a batch starts from that item of the last call, unless `warm_start` is false.
    `tau` may be changed between calls. The options are those of `smoothed`.
    """

    def __init__(
        self, problem: Problem, tau: float, *, warm_start: bool = True, **options: Any
    ) -> None:
        super().__init__()
        if not isinstance(problem, Problem):
            raise TypeError(f"expected a jsmooth Problem, not {type(problem).__name__}")
        Options().updated(**options)
        self.problem, self.tau, self.warm_start, self._options = problem, tau, warm_start, options
        self._last: list[Smoothed] = []

    @torch.compiler.disable  # torch.compile would trace into the solver
    def forward(
        self,
        c: Tensor | None = None,
        *,
        A: Tensor | None = None,
        Q: Tensor | None = None,
        A_values: Tensor | None = None,
        Q_values: Tensor | None = None,
        row_lower: Tensor | None = None,
        row_upper: Tensor | None = None,
        lower: Tensor | None = None,
        upper: Tensor | None = None,
        duals: bool = False,
    ) -> Tensor | tuple[Tensor, Tensor]:
        """x, or x and the duals. Each tensor may have a leading batch dimension.

        `A` and `Q` are dense. `A_values` and `Q_values` instead replace the entries that the
        problem stores, in the order of `problem.A.data` and `problem.Q.data`.
        """
        rows, columns = self.problem.A.shape
        vectors = {"c": c, "lower": lower, "upper": upper}
        shaped: _Shaped = {name: (tensor, (columns,)) for name, tensor in vectors.items()}
        shaped |= {"row_lower": (row_lower, (rows,)), "row_upper": (row_upper, (rows,))}
        patterns: dict[str, Pattern] = {}
        for name, dense, values, height in (("A", A, A_values, rows), ("Q", Q, Q_values, columns)):
            if dense is not None and values is not None:
                raise ValueError(f"give {name} or {name}_values, not both")
            if dense is not None:
                shaped[name] = dense, (height, columns)
                patterns[name] = np.divmod(np.arange(height * columns), max(columns, 1))
            elif values is not None:
                if (stored := getattr(self.problem, name)) is None:
                    raise ValueError("Q_values needs a problem that has a Q")
                entries = stored.tocoo()
                shaped[name], patterns[name] = (values, (stored.nnz,)), (entries.row, entries.col)
        inputs = _Inputs({name: pair for name, pair in shaped.items() if pair[0] is not None})
        x, y = self._solve(inputs.size, inputs.tensors, patterns)
        return (inputs.like(x), inputs.like(y)) if duals else inputs.like(x)

    def _solve(
        self, size: int, tensors: dict[str, Tensor], patterns: dict[str, Pattern]
    ) -> tuple[Tensor, Tensor]:
        data = {name: tensor.detach().numpy() for name, tensor in tensors.items()}
        threads = int(self._options.get("threads") or torch.get_num_threads())
        batch = Batch(self.problem, size, data, patterns, threads)
        points = batch.solve(self.tau, self._last if self.warm_start else [], self._options)
        if self.warm_start:
            self._last[:size] = points
        return _SmoothedPoints.apply(batch, points, *tensors.values())

    def __getstate__(self) -> dict[str, Any]:
        """A copy starts from cold."""
        return super().__getstate__() | {"_last": []}


class CvxpyLayer(torch.nn.Module):
    """Maps a tensor for each of the `parameters` to a tuple with one for each of the `variables`.

    The problem is a linear or convex quadratic one in CVXPY. What is smoothed is its compiled form.
    """

    def __init__(
        self,
        problem: Any,
        parameters: Sequence[Any],
        variables: Sequence[Any],
        tau: float,
        **settings: Any,
    ) -> None:
        from jsmooth_contrib._torch_cvxpy import Compiled

        super().__init__()
        self._compiled = Compiled(problem, parameters, variables)
        self._parameter_shapes = [(p.name(), p.shape) for p in parameters]
        self._variable_shapes = [variable.shape for variable in variables]
        self._layer = Layer(self._compiled.template, tau, **settings)

    @property
    def tau(self) -> float:
        return self._layer.tau

    @tau.setter
    def tau(self, tau: float) -> None:
        self._layer.tau = tau

    @torch.compiler.disable
    def forward(self, *values: Tensor) -> tuple[Tensor, ...]:
        """Each tensor has the shape of its parameter, with or without a leading batch dimension."""
        compiled, shapes = self._compiled, self._parameter_shapes
        if len(values) != len(shapes):
            raise ValueError(f"expected {len(shapes)} tensors, one for each parameter")
        pairs = enumerate(zip(values, shapes, strict=True))
        inputs = _Inputs({f"parameter {k} ({name})": (v, shape) for k, (v, (name, shape)) in pairs})
        entries = [
            _reversed_axes(tensor.reshape(inputs.size, *shape)).reshape(tensor.shape)
            for tensor, (_, shape) in zip(inputs.tensors.values(), shapes, strict=True)
        ]
        stacked = torch.cat(entries, dim=1) if entries else torch.zeros(1, 0)
        data = {name: _applied(*affine, stacked) for name, affine in compiled.maps.items()}
        if "row_upper" in data:
            is_equation = torch.arange(data["row_upper"].shape[1]) < compiled.equations
            data["row_lower"] = torch.where(is_equation, data["row_upper"], -torch.inf)
        x = self._layer._solve(inputs.size, data, compiled.patterns)[0]
        parts = (
            x[:, first : first + int(np.prod(shape))].reshape(inputs.size, *shape[::-1])
            for first, shape in zip(compiled.first_columns, self._variable_shapes, strict=True)
        )
        return tuple(inputs.like(_reversed_axes(part)) for part in parts)


def _reversed_axes(batch: Tensor) -> Tensor:
    """CVXPY flattens in Fortran order."""
    return batch.permute(0, *range(batch.ndim - 1, 0, -1))


def _applied(slopes: Any, constant: Any, entries: Tensor) -> Tensor:
    rows, columns = (torch.from_numpy(index.astype(np.int64)) for index in (slopes.row, slopes.col))
    terms = entries[:, columns] * torch.from_numpy(slopes.data)
    return torch.from_numpy(constant).expand(entries.shape[0], -1).index_add(1, rows, terms)


class _Inputs:
    """The tensors as doubles on the CPU, flattened to a row for each item of the batch."""

    def __init__(self, given: _Shaped) -> None:
        tensors = {name: _as_tensor(value) for name, (value, _) in given.items()}
        sizes = {}
        for name, (_, shape) in given.items():
            found = tuple(tensors[name].shape)
            if shape not in (found, found[1:]):
                raise ValueError(f"{name} has shape {found}, but needs {shape} or a batch of that")
            if found != shape:
                sizes[name] = found[0]
        if len(set(sizes.values())) > 1:
            raise ValueError(f"the batches differ in size: {sizes}")
        self._batched, self.size = bool(sizes), next(iter(sizes.values()), 1)
        floating = [tensor.dtype for tensor in tensors.values() if tensor.is_floating_point()]
        self._dtype = reduce(torch.promote_types, floating or [torch.get_default_dtype()])
        self._device = next((tensor.device for tensor in tensors.values()), "cpu")
        self.tensors = {
            name: tensors[name]
            .to("cpu", torch.float64)
            .reshape(sizes.get(name, 1), int(np.prod(shape)))
            .expand(self.size, -1)
            for name, (_, shape) in given.items()
        }

    def like(self, batch: Tensor) -> Tensor:
        """With the inputs' type and device, and a batch dimension only if one of them has it."""
        return (batch if self._batched else batch[0]).to(self._device, self._dtype)


def _as_tensor(value: Any) -> Tensor:
    tensor = value if isinstance(value, Tensor) else torch.from_numpy(np.array(value))
    if tensor.is_complex():
        raise ValueError("the data must be real")
    return tensor.to_dense()


class _SmoothedPoints(torch.autograd.Function):
    """Ties points that are already found to the tensors of their data."""

    @staticmethod
    def forward(ctx: Any, batch: Batch, points: list[Smoothed], *_: Tensor) -> tuple[Tensor, ...]:
        ctx.batch, ctx.points = batch, points
        rows, columns = batch.template.A.shape
        x = np.reshape([point.x for point in points], (batch.size, columns))
        duals = np.reshape([point.duals for point in points], (batch.size, rows))
        return torch.from_numpy(x), torch.from_numpy(duals)

    @staticmethod
    @torch.autograd.function.once_differentiable
    def backward(ctx: Any, dx: Tensor, dduals: Tensor) -> tuple[Tensor | None, ...]:
        names = list(ctx.batch.data)
        wanted = [
            name for name, needed in zip(names, ctx.needs_input_grad[2:], strict=True) if needed
        ]
        found = ctx.batch.gradients(ctx.points, dx.numpy(), dduals.numpy(), wanted)
        return None, None, *(torch.from_numpy(found[n]) if n in found else None for n in names)
