import ehlcore
from ehlcore import Profile

groove = Profile.dent(depth=0.5e-6, diameter=100e-6)
waves = Profile.waviness(amplitude=50e-9, wavelength=80e-6)
roller = ehlcore.LineContact(
    load_per_length=2e5,
    radius=0.01,
    reduced_modulus=220e9,
    mean_speed=1.0,
    lubricant=ehlcore.Lubricant(viscosity=0.05, alpha=1.7e-8),
    slide_roll=-2,  # the first body is at rest
    profiles=(groove + waves, None),
)
print(f"{ehlcore.solve(roller).max_pressure / 1e9:.1f} GPa")  # 1.1 GPa
