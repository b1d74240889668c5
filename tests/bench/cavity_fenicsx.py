#!/usr/bin/python3
"""Picard-Newton on the lid-driven cavity in FEniCSx: Scott-Vogelius on an Alfeld split, MUMPS.

usage: [mpirun -np 2] cavity_fenicsx.py DIM CELLS RE ITERATIONS [PETSC_OPTION=VALUE]...
Leaky lid; uniform mesh in 2D, Chebyshev in 3D. Prints one JSON line. Form compilation and meshing are not
timed. Needs Debian's python3-dolfinx. Fastest with one rank per core, OPENBLAS_NUM_THREADS=1, and freed
memory kept: MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=40000000000.
"""
import itertools
import json
import resource
import sys
import time

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

dim, cells, reynolds, limit = int(sys.argv[1]), int(sys.argv[2]), float(sys.argv[3]), int(sys.argv[4])
comm = MPI.COMM_WORLD


def alfeld_box():
    ticks = np.linspace(0, 1, cells + 1)
    if dim == 3:
        ticks = (1 - np.cos(np.pi * ticks)) / 2
    points = np.array(list(itertools.product(ticks, repeat=dim)))
    stride = (cells + 1) ** np.arange(dim - 1, -1, -1)
    corner = np.array(list(itertools.product(range(cells), repeat=dim))) @ stride
    macro = np.vstack([corner[:, None] + np.r_[0, np.cumsum(stride[list(path)])]
                       for path in itertools.permutations(range(dim))])
    centre = len(points) + np.arange(len(macro))
    split = np.vstack([np.c_[np.delete(macro, i, 1), centre] for i in range(dim + 1)])
    return np.vstack([points, points[macro].mean(1)]), split


points, split = alfeld_box() if comm.rank == 0 else (np.empty((0, dim)), np.empty((0, dim + 1), int))
shape = ufl.triangle if dim == 2 else ufl.tetrahedron
domain = mesh.create_mesh(comm, split, points, ufl.Mesh(ufl.VectorElement("P", shape, 1)))
element = ufl.VectorElement("P", shape, dim, variant="equispaced") * ufl.FiniteElement("DG", shape, dim - 1)
space = fem.FunctionSpace(domain, element)
velocity, _ = space.sub(0).collapse()
lid = fem.Function(velocity)
lid.interpolate(lambda x: np.vstack([np.isclose(x[dim - 1], 1) * 1.0] + [0 * x[0]] * (dim - 1)))
domain.topology.create_connectivity(dim - 1, dim)
exterior = mesh.exterior_facet_indices(domain.topology)
walls = fem.locate_dofs_topological((space.sub(0), velocity), dim - 1, exterior)
bcs = [fem.dirichletbc(lid, walls, space.sub(0))]

state = fem.Function(space)
w, p_old = ufl.split(state)
(u, p), (v, q) = ufl.TrialFunctions(space), ufl.TestFunctions(space)
nu = fem.Constant(domain, 1 / reynolds)
dx = ufl.dx(metadata={"quadrature_degree": 3 * dim - 1})
# A tiny pressure mass term fixes the constant and spares MUMPS its delayed pivots.
eps = 1e-9


def convect(a, b):
    return ufl.dot(ufl.grad(b) * a, v) * dx


def compiled(form):
    return fem.form(form, jit_params={"cffi_extra_compile_args": ["-O3", "-march=native"]})


stokes = (nu * ufl.inner(ufl.grad(u), ufl.grad(v)) - p * ufl.div(v) - q * ufl.div(u) - eps * p * q) * dx
oseen = stokes + convect(w, u)
picard = compiled(oseen), compiled(-eps * p_old * q * dx)
newton = compiled(oseen + convect(u, w)), compiled(convect(w, w) - eps * p_old * q * dx)
update = fem.Function(space)
seminorm = fem.form(ufl.inner(ufl.grad(ufl.split(update)[0]), ufl.grad(ufl.split(update)[0])) * dx)

matrix = petsc.create_matrix(newton[0])
options = PETSc.Options()
options["mat_mumps_icntl_14"] = 200
for option in sys.argv[5:]:
    key, value = option.split("=")
    options[key] = value
solver = PETSc.KSP().create(comm)
solver.setType("preonly")
solver.getPC().setType("lu")
solver.getPC().setFactorSolverType("mumps")
solver.setFromOptions()


def solve(lhs, rhs):
    begin = time.perf_counter()
    matrix.zeroEntries()
    petsc.assemble_matrix(matrix, lhs, bcs=bcs)
    matrix.assemble()
    b = petsc.assemble_vector(rhs)
    petsc.apply_lifting(b, [lhs], [bcs])
    b.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    petsc.set_bc(b, bcs)
    solver.setOperators(matrix)
    solver.solve(b, state.vector)
    state.x.scatter_forward()
    steps.append(time.perf_counter() - begin)


start, updates, steps = time.perf_counter(), [], []
while len(updates) < limit and (not updates or updates[-1] >= 1e-8):
    update.x.array[:] = state.x.array
    solve(*picard)
    solve(*newton)
    update.x.array[:] -= state.x.array
    updates.append(comm.allreduce(fem.assemble_scalar(seminorm)) ** 0.5)
seconds = time.perf_counter() - start
peak = comm.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) / 1024
if comm.rank == 0:
    print(json.dumps({"dofs": matrix.size[0], "ranks": comm.size, "seconds": seconds,
                      "seconds_of_each_solve": steps, "peak_mb": peak, "updates": updates}))
