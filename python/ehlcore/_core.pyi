"""The C++ core. Stacks: `ab` is (systems, l + u + 1, n), `b` and `x` are (systems, sides, n)."""

from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]

__version__: str

def instruction_set() -> str: ...
def available_instruction_sets() -> list[str]: ...
def default_threads() -> int: ...
def cores_of_places() -> list[int]: ...
def has_openmp() -> bool: ...

class Communicator:
    def __init__(self, ranks: object, /) -> None: ...

def aqif_solve(
    l: int,
    u: int,
    ab: Floats,
    b: Floats,
    partitions: int,
    threads: int,
    cholesky: bool,
    comm: Communicator | None,
    /,
) -> tuple[Floats, bool]: ...
def aqif_solve_plain(
    l_and_u: object, ab: object, b: object, threads: object, /
) -> tuple[Floats, bool] | None: ...
def solve_factored_plain(factors: object, b: object, /) -> tuple[Floats, bool] | None: ...
def with_quick_entry(function: object, warn: object, /) -> Callable[..., object]: ...
def paqif_solve_plain(
    l_and_u: object,
    ab: object,
    b: object,
    lower: object,
    upper: object,
    x0: object,
    threads: object,
    /,
) -> tuple[Floats, Mask, int, float, bool, bool] | None: ...
def paqif_solve(
    l: int,
    u: int,
    ab: Floats,
    b: Floats,
    lower: Floats,
    upper: Floats,
    x0: Floats | None,
    single_pass: bool,
    partitions: int,
    threads: int,
    cholesky: bool,
    comm: Communicator | None,
    /,
) -> tuple[Floats, int, float, bool, bool]: ...

class FactorStack:
    def __init__(
        self,
        l: int,
        u: int,
        ab: Floats,
        partitions: int,
        threads: int,
        cholesky: bool,
        comm: Communicator | None,
        /,
    ) -> None: ...
    def solve(self, b: Floats, /) -> tuple[Floats, bool]: ...
    def matrices(self) -> Floats: ...

def folded_bands(
    l: int, u: int, ab: NDArray[Any], n: int, first: int, threads: int, /
) -> NDArray[Any]: ...
def real_form(l: int, u: int, ab: NDArray[Any], threads: int, /) -> tuple[Floats, Mask]: ...
def complex_shortcut(
    l: int, u: int, ab: NDArray[Any], b: NDArray[Any], threads: int, /
) -> NDArray[Any] | None: ...

class Deformation:
    @staticmethod
    def line(n: int, h: float, threads: int, /) -> Deformation: ...
    @staticmethod
    def point(ny: int, nx: int, hy: float, hx: float, threads: int, /) -> Deformation: ...
    def apply(self, pressure: Floats, displacement: Floats) -> None: ...

class Grid:
    def __init__(
        self, ny: int, nx: int, hy: float, hx: float, mirrored: bool, face_rule: int, /
    ) -> None: ...

class Axis:
    def __init__(self, places: Floats, first: int, last: int, /) -> None: ...

class Fluid:
    def __init__(
        self,
        speed: float,
        alpha: float,
        p0: float,
        z: float,
        compression: float,
        density_pressure: float,
    ) -> None: ...
    @staticmethod
    def tabulated(knots: Floats, speed: float, p0: float, step: float) -> Fluid: ...

class Scheme:
    def __init__(self, limiter: int, kappa: float, resolution: float, leeway: float, /) -> None: ...

class Conditions:
    def __init__(self, speed: float, sliding: float, rate: float, /) -> None: ...

class Rheology:
    def __init__(
        self, is_eyring: bool, index: float, stress_scale: float, exponent: float, /
    ) -> None: ...

class FilmModel: ...
class Cavitation: ...
class ElasticKernel: ...

def newtonian_film() -> FilmModel: ...
def asperity_fields(
    knots: Floats, first: float, step: float, film: Floats, threads: int, /
) -> Floats: ...
def textured(conditions: Conditions, fields: Floats, friction: float, /) -> Conditions: ...
def rubbing(conditions: Conditions, dry: Floats, friction: float, /) -> Conditions: ...
def thinning_film(rheology: Rheology, /) -> FilmModel: ...
def complementarity() -> Cavitation: ...
def oil_layer(reynolds: Reynolds, thickness: float, fill: Floats, /) -> Cavitation: ...
def half_space(softness: float, /) -> ElasticKernel: ...
def layered_bodies(
    softness: float, share: float, widths: Floats, weights: Floats, /
) -> ElasticKernel: ...

NEARLY_FULL: float

def shear(
    grid: Grid,
    fluid: Fluid,
    conditions: Conditions,
    model: FilmModel,
    pressure: Floats,
    film: Floats,
    threads: int,
    /,
) -> tuple[Floats, Floats]: ...

class Reynolds:
    def __init__(
        self,
        grid: Grid,
        fluid: Fluid,
        elastic: ElasticKernel,
        threads: int,
        comm: Communicator | None,
        starts: list[int],
        stretched: tuple[Axis, Axis] | None,
        /,
    ) -> None: ...
    def deform(self, pressure: Floats, /) -> Floats: ...
    @property
    def compliance(self) -> float: ...
    def influence(self, rows: int, columns: int, /) -> float: ...
    def load(self, pressure: Floats, /) -> float: ...
    def linearize(
        self,
        scheme: Scheme,
        pressure: Floats,
        film: Floats,
        conditions: Conditions,
        history: Floats | None,
        model: FilmModel,
        cavitation: Cavitation,
        /,
    ) -> None: ...
    def outflows(self, wedge_weight: float, /) -> Floats: ...
    @property
    def residual(self) -> Floats: ...
    @property
    def pressurized(self) -> Floats: ...
    @property
    def film(self) -> Floats: ...
    @property
    def root_fluidity(self) -> Floats: ...
    @property
    def mass(self) -> Floats: ...
    @property
    def density(self) -> Floats: ...

class NewtonStep:
    offset_change: float
    film_loss: float
    film_gain: float
    pressure_change: float
    peak_pressure: float
    own_change: float
    iterations: int
    reduction: float

class NewtonSystem:
    def __init__(self, reynolds: Reynolds, has_solid_contact: bool, /) -> None: ...
    def solve(
        self,
        film: Floats,
        gap: Floats,
        offset: float,
        solid: Sequence[Floats] | None,
        slight_film: float,
        load: float,
        tolerance: float,
        most_iterations: int,
        /,
    ) -> NewtonStep: ...
    def advance(self, film: Floats, share: float, /) -> tuple[Floats, Floats, float]: ...
    def advance_own(self, cavitation: Cavitation, new_film: Floats, share: float, /) -> Floats: ...
    def advance_film_unknowns(self, share: float, /) -> Floats: ...
    def settle_film_unknowns(
        self, tolerance: float, most_iterations: int, /
    ) -> tuple[Floats, float]: ...

MOST_LAYERS: int

class Layers:
    def __init__(
        self,
        height: Floats,
        weight: Floats,
        derivative: Floats,
        integral: Floats,
        damping: Floats,
        /,
    ) -> None: ...

class OilTable:
    def __init__(
        self,
        knots: NDArray[np.float32],
        inlet_knot: int,
        p0: float,
        pressure_step: float,
        temperature_step: float,
        inlet: float,
        /,
    ) -> None: ...

class HeatedBody:
    def __init__(self, resistance: float, peclet: float, bulk: float, layer: float, /) -> None: ...

class CrossModes:
    def __init__(
        self, squares: Floats, to_modes: Floats, to_rows: Floats, usual_square: float, /
    ) -> None: ...

class HeatedFilm(FilmModel):
    def __init__(
        self,
        reynolds: Reynolds,
        layers: Layers,
        oil: OilTable,
        peclet: float,
        brinkman: float,
        bodies: list[HeatedBody],
        modes: CrossModes,
        heated_columns: Floats,
        heated_rows: Floats,
        reach: list[int],
        centre_row: int,
        threads: int,
        /,
    ) -> None: ...
    def set(
        self,
        reynolds: Reynolds,
        temperature: Floats,
        sliding: float,
        rheology: Rheology,
        limit: tuple[float, float],
        share: float,
        focus: float,
        only_slides: bool,
        is_held: bool,
        history: tuple[Floats, Floats] | None,
        /,
    ) -> None: ...
    def field(self, reynolds: Reynolds, which: int, /) -> Floats: ...

class Sweep:
    def __init__(
        self, along_y: bool, backward: bool, plain_omega: float, distributed_omega: float, /
    ) -> None: ...

def line_sweep(
    outflows: Floats,
    distributed: Mask,
    x_share: float,
    y_share: float,
    carrier: Floats | None,
    film_response: Floats | None,
    sweep: Sweep,
    defect: Floats,
    least_change: Floats | None,
    threads: int,
    /,
) -> Floats | None: ...
def subtract_outflow(
    scheme: Scheme,
    convection: Floats,
    diffusion: Floats,
    step: int,
    u: Floats,
    defect: Floats,
    threads: int,
) -> None: ...
def interpolate(field: Floats, rows: Floats, columns: Floats, threads: int, /) -> Floats: ...
def dry_contact(
    grid: Grid,
    elastic: ElasticKernel,
    undeformed: Floats,
    pressure: Floats,
    load: float,
    cap: float,
    tolerance: float,
    threads: int,
) -> tuple[Floats, float, bool, int]: ...
def dry_deformation(
    grid: Grid, elastic: ElasticKernel, pressure: Floats, threads: int, /
) -> Floats: ...
def stress_spectrum(
    wavevectors: NDArray[np.float32],
    falling: tuple[NDArray[np.float32], float],
    rising: tuple[NDArray[np.float32], float] | None,
    poisson: float,
    rows: int,
    columns: int,
    /,
) -> NDArray[np.complex64]: ...
def stress_measures(tensor: NDArray[np.float32], /) -> NDArray[np.float32]: ...
def multiply_matrices(
    left: NDArray[np.float32], right: NDArray[np.float32], result: NDArray[np.float32], /
) -> None: ...
