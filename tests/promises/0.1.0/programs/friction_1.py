import ehlcore

rheology = ehlcore.Rheology(eyring_stress=6e6, limiting_slope=0.075)
oil = ehlcore.Lubricant(viscosity=0.04, alpha=2e-8, rheology=rheology)
roller = ehlcore.LineContact(
    load_per_length=2e5,
    radius=0.01,
    reduced_modulus=220e9,
    mean_speed=1.0,
    lubricant=oil,
    slide_roll=0.05,
)
print(f"{ehlcore.solve(roller).friction_coefficient:.3f}")  # 0.031
