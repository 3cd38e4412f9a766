import ehlcore

oil = ehlcore.Lubricant(viscosity=0.05, alpha=1.7e-8)
ball = ehlcore.PointContact(
    load=15, rx=0.0125, reduced_modulus=110e9, mean_speed=0.09, lubricant=oil
)
solution = ehlcore.solve(ball)
print(f"{solution.central_film * 1e9:.0f} nm")  # 63 nm
