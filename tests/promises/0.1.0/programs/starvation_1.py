import ehlcore

oil = ehlcore.Lubricant(viscosity=0.25, alpha=2.2e-8)
ball = ehlcore.PointContact(
    load=15, rx=0.0125, reduced_modulus=114e9, mean_speed=0.09, lubricant=oil, oil_layer=100e-9
)
solution = ehlcore.solve(ball)
print(f"{solution.central_film * 1e9:.0f} nm")  # 86 nm
