"""The stress in and under a bonded layer."""

import numpy as np
import pytest
from scipy.special import j1

import steel
from ehlcore._results.stress import measures
from ehlcore._results.stress.data import HERTZ, StressData
from ehlcore._results.stress.loaded import Loads
from ehlcore._results.stress.response import Layer, Level, Material, Response
from ehlcore._results.stress.survey import survey
from ehlcore._results.stress.waves import Nodes
from stressing import hertzian, tensor_of, under_a_wave

both_kinds = pytest.mark.parametrize("is_line", [True, False], ids=["line", "point"])
MATERIALS = [(840e9, 0.2), (50e9, 0.35), (1e7, 0.5)]


def stress_with(is_line, layer=None, depths=None, cells=96, friction=0.2, poisson=0.3):
    """Of steel under Hertz's pressure. `layer` is a thickness over a, a modulus and a ratio."""
    solution = hertzian(steel.roller() if is_line else steel.ball(), cells)
    x, P = Nodes(solution.X[0], 2.5 / cells, cells + 1), np.atleast_2d(solution.P)
    if layer is not None:
        thickness, modulus, own = layer
        layer = Layer(thickness, modulus / 210e9 * (1 + poisson) / (1 + own), own)
    found = survey(
        Loads(x, None if is_line else x, P, -friction * P),
        Material(poisson, layer),
        40 if depths is None else np.array(depths, float),
    )
    known = {"body": 1, "poisson": poisson, "traction_coefficient": -friction}
    return StressData(contact=solution.contact, **known, _survey=found, _scale=HERTZ)


@pytest.mark.parametrize("seed", range(20))
def test_a_wave_against_naviers_equations(seed):
    rng = np.random.default_rng(seed)
    poisson, own = rng.choice([-0.3, 0.2, 0.3, 0.499, 0.5], 2)
    layer = Layer(10 ** rng.uniform(-2, 0.3), 10 ** rng.uniform(-4, 2), own)
    kx, ky = rng.uniform(0.01, 2), rng.uniform(-2, 2)
    loads = (rng.normal(size=(2, 1, 1)) + 1j * rng.normal(size=(2, 1, 1))).astype(np.complex64)
    response = Response(Material(poisson, layer), np.array([kx]), np.array([ky]), *loads)
    for share, is_substrate in ((0, False), (0.4, False), (1, False), (1, True), (1.7, True)):
        level = Level(share * layer.thickness, is_substrate)
        expected = under_a_wave(kx, ky, *loads.ravel(), poisson, layer, level)
        found = response.at(level, 1, 1).ravel()
        assert found == pytest.approx(expected, abs=2e-5 * max(np.abs(expected).max(), 1))


@both_kinds
def test_a_layer_of_the_same_material_changes_nothing(is_line):
    depths = [0, 0.1, 0.3, 0.3, 1]
    coated, bare = (stress_with(is_line, layer, depths) for layer in ((0.3, 210e9, 0.3), None))
    assert tensor_of(coated) == pytest.approx(tensor_of(bare), abs=1e-5)
    assert coated.max_substrate_von_mises == pytest.approx(bare.max_von_mises, rel=1e-4)
    assert bare.max_interface_shear is None


@both_kinds
@pytest.mark.parametrize("material", MATERIALS)
def test_a_very_thin_layer_passes_the_loads_on(is_line, material):
    depths = [0.05, 0.5, 2]
    coated, bare = (stress_with(is_line, layer, depths) for layer in ((1e-5, *material), None))
    assert tensor_of(coated) == pytest.approx(tensor_of(bare), abs=3e-4)
    assert coated.max_interface_shear == pytest.approx(0.2, rel=2e-3)


@both_kinds
@pytest.mark.parametrize("material", MATERIALS)
def test_a_very_thick_layer_is_a_half_space(is_line, material):
    depths = [0, 0.5, 2]
    coated = stress_with(is_line, (500, *material), depths, friction=0)
    bare = stress_with(is_line, None, depths, friction=0, poisson=material[1])
    # What the interface reflects falls as 1/thickness under a line, and as its square otherwise.
    assert tensor_of(coated) == pytest.approx(tensor_of(bare), abs=3e-3 if is_line else 1e-4)


@pytest.mark.parametrize(
    ("is_line", "shear"),
    [(True, 3 * 3**0.5 / 16 / 30), (False, 0.5 / 1.25**2.5 / 30**2)],
    ids=["line", "point"],
)
def test_a_deep_interface_has_its_peak_far_beside_the_load(is_line, shear):
    """The load is then one force, whose shear peaks at 0.58 or 0.5 times the depth from it."""
    stress = stress_with(is_line, (30, 210e9, 0.3), friction=0)
    assert stress.max_interface_shear == pytest.approx(shear, rel=3e-3)


@pytest.mark.parametrize(
    ("thickness", "stiffness", "poisson"), [(0.1, 4, 0.3), (5, 100, 0.5), (1, 2e4, 0.3)]
)
def test_a_stiff_layer_has_peaks_far_from_the_load(thickness, stiffness, poisson):
    """Against Navier's equations for each wave of Hertz's pressure, summed on a fine rule."""
    modulus = 210e9 * stiffness * 1.3 / (1 + poisson)
    stress = stress_with(True, (thickness, modulus, 0.3), cells=800, poisson=poisson)
    layer, spread = Layer(thickness, stiffness, 0.3), thickness * stiffness ** (1 / 3)
    steps = np.linspace(0, 1, 801)[1::2]
    k = 10 / thickness * steps**3
    pressure = j1(k) / k * 3 * k / steps / len(steps)
    phases = np.exp(1j * np.outer(k, np.linspace(-1, 1, 401) * max(spread, 4)))

    def greatest(measure, *levels):
        waves = [[under_a_wave(one, 0, 1, -0.2, poisson, layer, at) for one in k] for at in levels]
        tensor = (np.moveaxis(waves, 2, 0) * pressure @ phases).real
        return measure(np.ascontiguousarray(tensor, np.float32)).max()

    above, below = Level(thickness, False), Level(thickness)
    tension = greatest(measures.greatest_principal, above, below)
    assert stress.max_interface_tension == pytest.approx(tension, rel=5e-3)
    assert stress.max_interface_shear == pytest.approx(
        greatest(measures.plane_shear, below), rel=5e-3
    )
    if poisson == 0.5:
        # Waves that die in the layer are left out, since integrating them downwards is unstable.
        k, pressure, phases = (values[k < 4 / thickness] for values in (k, pressure, phases))
        deep = [Level(thickness + share * spread) for share in (0.3, 0.4, 0.5, 0.6)]
        assert stress.max_substrate_von_mises == pytest.approx(
            greatest(measures.von_mises, *deep), rel=0.01
        )


@both_kinds
def test_far_below_the_load_is_one_force(is_line):
    depth = 5000
    zz = stress_with(is_line, depths=[depth], friction=0).tensor["zz"]
    assert -zz.min() == pytest.approx(1 / depth ** (1 if is_line else 2), rel=2e-3)


@both_kinds
@pytest.mark.parametrize("thickness", [0.1, 0.5])
@pytest.mark.parametrize("material", MATERIALS)
def test_the_interface_is_bonded(is_line, thickness, material):
    stress = stress_with(is_line, (thickness, *material), [thickness] * 2, cells=128)
    above, below = sides = tensor_of(stress).swapaxes(0, 1)
    assert above[[2, 4, 5]] == pytest.approx(below[[2, 4, 5]], abs=1e-5)

    def strains(tensor, modulus, poisson):
        mean = poisson * tensor[:3].sum(axis=0)
        return ((1 + poisson) * tensor[[0, 1, 3]] - [mean, mean, 0 * mean]) / modulus

    error = strains(above, *material) - strains(below, 210e9, 0.3)
    assert np.abs(error).max() * min(material[0], 210e9) < 1e-5
    assert stress.max_interface_shear == pytest.approx(np.hypot(*below[4:]).max(), rel=3e-3)
    tension = max(measures.greatest_principal(side.astype(np.float32)).max() for side in sides)
    assert stress.max_interface_tension >= tension - 1e-4


@pytest.mark.parametrize("rounding", [-2e-16, 2e-16])
def test_a_rounded_thickness_still_has_two_sides(rounding):
    exact, rounded = (
        tensor_of(stress_with(True, (0.3, 840e9, 0.2), [0.3 + own] * 2)) for own in (0, rounding)
    )
    assert rounded == pytest.approx(exact, abs=1e-6)


def test_a_stiff_layer_bends_and_is_stretched_at_its_base():
    stress = stress_with(False, (0.5, 840e9, 0.2), friction=0)
    base = np.flatnonzero(np.isclose(stress.depths, 0.5))
    assert len(base) == 2
    assert stress.max_interface_tension == pytest.approx(stress.tensor["xx"][base[0]].max(), 1e-3)
    assert stress.max_von_mises == pytest.approx(stress.von_mises[base[0]].max(), rel=1e-3)
    assert stress.max_substrate_von_mises == pytest.approx(stress.von_mises[base[1] :].max(), 2e-3)


@pytest.mark.parametrize("depth", [0.2, 0.6])
@pytest.mark.parametrize("material", MATERIALS)
def test_equilibrium(material, depth):
    stress = stress_with(False, (0.4, *material), depth + np.array([-0.005, 0, 0.005]), cells=200)
    tensor = tensor_of(stress)
    along_z, along_y, along_x = np.gradient(
        tensor, stress.depths, stress.y, stress.x, axis=(1, 2, 3)
    )
    force = along_x[[0, 3, 5]] + along_y[[3, 1, 4]] + along_z[[5, 4, 2]]
    assert np.abs(force[:, 1, 1:-1, 1:-1]).max() < 3e-3 * np.abs(along_z).max()
