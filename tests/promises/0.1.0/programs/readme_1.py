from ehlcore import paqif_solve

ab = [[0, -1, -1], [2, 2, 2], [-1, -1, 0]]
result = paqif_solve((1, 1), ab, [1, -3, 2])
print(result.x)  # [0.5 0.  1. ]
