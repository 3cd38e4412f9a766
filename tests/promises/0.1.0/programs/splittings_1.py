import ehlcore

s = ehlcore.solve_convection_diffusion(
    a=1,
    b=0.5,
    epsilon=1e-6,
    boundary=lambda x, y: y > 0.5 * x + 0.3,
    cells=32,
    domain=(0, 1, 0, 1),
    method="Ls1",
    limiter="van_leer",
)
print(f"{s.u.max():.6f}", s.converged)  # 1.000000 True
