import numpy as np

from ehlcore import aqif_factor, aqif_solve, paqif_solve

n = 1000
ab = np.array([[-1.0], [2.0], [-1.0]]) * np.ones(n) * (n + 1) ** 2
b = np.sin(2 * np.pi * np.arange(1, n + 1) / (n + 1))

x = aqif_solve((1, 1), ab, b)
both = aqif_factor((1, 1), ab).solve(np.column_stack([b, -b]))
obstacle = paqif_solve((1, 1), ab, b, lower=0, upper=0.02)
print(obstacle.x.max(), obstacle.converged)  # 0.02 True
