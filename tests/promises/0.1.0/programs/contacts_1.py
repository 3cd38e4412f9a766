import ehlcore

oil = ehlcore.Lubricant(viscosity=0.05, alpha=1.7e-8)
roller = ehlcore.LineContact(
    load_per_length=2e5, radius=0.01, reduced_modulus=220e9, mean_speed=1.0, lubricant=oil
)
print(ehlcore.solve(roller))

ball = ehlcore.PointContact.from_moes(M=20, L=10)
solution = ehlcore.solve(ball, cells=256, domain=(-4.5, 1.5, -3, 3))
print(f"{solution.Hc:.3f}", solution.P.shape)  # 0.424 (257, 257)
