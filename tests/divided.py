"""Point contacts with every effect, for test_divided_contacts.py to run alone and under mpiexec."""

import functools
import math
import pickle
import sys
import warnings
from pathlib import Path

import closing
import hot
import rough
import steel
from ehlcore import Coating, PointContact, Profile, simulate, solve

BOX = {"cells": (80, 48), "domain": (-3, 1.5, -2, 2)}
MOES = PointContact.from_moes
DENT = Profile.dent(depth=1e-7, diameter=8e-5, y=2e-5)
COATED = hot.STEEL | {"coating": Coating(thickness=1e-5, modulus=100e9, poisson=0.25)}


def reversing(**settings):
    return {"duration": 4e-4, "mean_speed": lambda t: 0.5 * math.cos(6e3 * t), **settings}


STEADY = {
    "default grid": (MOES(200, 10), {}),
    "light load": (MOES(3, 1), {}),
    "tolerance": (MOES(30, 5, ry_over_rx=3), {"tolerance": 3e-3}),
    "profile": (closing.sliding(steel.ball, DENT, 0.5), {"cells": (90, 70)}),
    "profile, default grid": (closing.sliding(steel.ball, DENT, 0.5), {"tolerance": 0.02}),
    "oil layer": (steel.ball(oil_layer=1.5e-7), BOX),
    "oil layer, default grid": (steel.ball(oil_layer=2e-7), {"tolerance": 0.02}),
    "thinning": (steel.ball(slide_roll=0.5, lubricant=steel.oil(eyring_stress=3e6)), BOX),
    "heat": (hot.contact("point", 0.5e9, 1.0), {"thermal": True, "tolerance": 0.05}),
    # Its flows are compared over more columns than the ghosts reach. It has no symmetry either.
    "heat, long inlet": (
        hot.contact("point", 0.5e9, 1.0, 0.2),
        {"thermal": True, "cells": (700, 45), "domain": (-5, 1.6, -2, 2.2)},
    ),
    "asperities": (rough.contact("point", 0.7e9), {"mixed": True}),
    "heat, asperities and a layer": (
        rough.contact("point", 0.5e9, oil_layer=1e-6),
        {"mixed": True, "thermal": True, **BOX},
    ),
    "dry spots": (
        closing.sliding(steel.ball, Profile.waviness(amplitude=1e-7, wavelength=1e-4), 0.02),
        {"mixed": True, "cells": (96, 40), "domain": (-2, 1.5, -1.6, 1.6)},
    ),
    "coating": (hot.contact("point", bodies=(COATED, hot.STEEL), slide_roll=0), {}),
}
IN_TIME = {
    "passing dent": (
        steel.ball(profiles=(DENT, None), oil_layer=math.inf),
        {"duration": 1e-4, "steps": 4, **BOX},
    ),
    "reversal": (steel.ball(load=2), reversing(steps=4, tolerance=0.05)),
    "reversal with heat": (
        hot.contact("point", 0.4e9, 0.5),
        reversing(steps=4, thermal=True, tolerance=0.05, cells=(48, 24), domain=(-3, 3, -3, 3)),
    ),
    "from rest": (
        steel.ball(load=2),
        {"duration": 2e-5, "steps": 2, "initial_film": 1e-7, "mean_speed": lambda t: 1e4 * t},
    ),
}


def run(name, comm=None):
    """The solutions, and the warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        contact, settings = (STEADY | IN_TIME)[name]
        found = (solve if name in STEADY else simulate)(contact, comm=comm, threads=1, **settings)
        solutions = [found] if name in STEADY else list(found)
    return solutions, [str(one.message) for one in caught]


alone = functools.cache(run)


def run_on_ranks(name, comm):
    parts, messages = run(name, comm)
    told = comm.allgather((messages, [repr(part) for part in parts]))
    assert told == told[:1] * comm.size
    wholes = [part.gather() for part in parts]
    for part, whole in zip(parts, wholes, strict=True):
        assert repr(part) == repr(whole)
        assert part.P.shape[1] == part.X.size <= whole.X.size / comm.size + 3
    return wholes, messages


if __name__ == "__main__":
    from mpi4py import MPI

    results = {name: run_on_ranks(name, MPI.COMM_WORLD) for name in sys.argv[2:]}
    if MPI.COMM_WORLD.rank == 0:
        Path(sys.argv[1]).write_bytes(pickle.dumps(results))
