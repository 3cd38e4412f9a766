import math

import ehlcore

oil = ehlcore.Lubricant(viscosity=0.05, alpha=1.7e-8)
roller = ehlcore.LineContact(
    load_per_length=1e5, radius=0.01, reduced_modulus=220e9, mean_speed=1.0, lubricant=oil
)
stroke = ehlcore.simulate(roller, duration=0.002, mean_speed=lambda t: math.cos(500 * math.pi * t))
thinnest = min(stroke, key=lambda solution: solution.Hm)
print(f"{thinnest.minimum_film * 1e9:.0f} nm at {thinnest.time * 1e3:.1f} ms")  # 113 nm at 1.1 ms
