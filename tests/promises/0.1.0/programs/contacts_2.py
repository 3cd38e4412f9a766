import numpy as np

from ehlcore import PointDeformation

x = np.linspace(-1, 1, 201)
hertz = np.sqrt(np.maximum(1 - x**2 - x[:, None] ** 2, 0))
deform = PointDeformation(hertz.shape, (0.01, 0.01))
print(f"{deform(hertz).max():.3f}")  # 1.000
