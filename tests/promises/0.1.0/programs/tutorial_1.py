from ehlcore import Body, LineContact, Lubricant, solve

oil = Lubricant.from_data_sheet(
    viscosity_40=68e-6, viscosity_100=8.7e-6, density=880, temperature=343.15
)
steel = {"modulus": 208e9, "poisson": 0.3, "speed": 5.0}
roller = Body(rx=0.008, roughness=0.08e-6, **steel)
raceway = Body(rx=-0.048, roughness=0.12e-6, **steel)
solution = solve(LineContact.from_bodies(roller, raceway, load_per_length=3e5, lubricant=oil))
print(f"{solution.minimum_film * 1e9:.0f} nm, Λ = {solution.lambda_ratio:.1f}")  # 378 nm, Λ = 2.6
