import numpy as np
from mpi4py import MPI

import ehlcore

comm = MPI.COMM_WORLD
own_columns = np.array([[-1.0], [3.0], [-1.0]]) * np.ones(1000)
own_x = ehlcore.aqif_solve((1, 1), own_columns, np.ones(1000), comm=comm)

part = ehlcore.solve(ehlcore.PointContact.from_moes(M=20, L=10), cells=256, comm=comm)
whole = part.gather()
print(f"{own_x[500]:.3f}", whole.P.shape)  # 1.000 (257, 257)
