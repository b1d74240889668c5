#!/usr/bin/python3
"""Assembles Poisson's equation in FEniCSx, as poisson_assembly.c does in Alfeld.

usage: [mpirun -np 2] poisson_fenicsx.py DIM CELLS DEGREE
Prints one JSON line with the best time of five. Compilation and the sparsity pattern are not timed.
"""
import json
import sys
import time

import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc
from mpi4py import MPI
from petsc4py import PETSc

dim, cells, degree = map(int, sys.argv[1:])
comm = MPI.COMM_WORLD
unit_box = mesh.create_unit_square if dim == 2 else mesh.create_unit_cube
domain = unit_box(comm, *[cells] * dim, ghost_mode=mesh.GhostMode.none)
space = fem.FunctionSpace(domain, ("P", degree))
domain.topology.create_connectivity(dim - 1, dim)
walls = fem.locate_dofs_topological(space, dim - 1, mesh.exterior_facet_indices(domain.topology))
bcs = [fem.dirichletbc(0.0, walls, space)]
u, v = ufl.TrialFunction(space), ufl.TestFunction(space)
fastest = {"cffi_extra_compile_args": ["-O3", "-march=native"]}
lhs = fem.form(ufl.dot(ufl.grad(u), ufl.grad(v)) * ufl.dx, jit_params=fastest)
rhs = fem.form(v * ufl.dx, jit_params=fastest)
matrix, vector = petsc.create_matrix(lhs), petsc.create_vector(rhs)


def assemble():
    comm.barrier()
    start = time.perf_counter()
    matrix.zeroEntries()
    petsc.assemble_matrix(matrix, lhs, bcs=bcs)
    matrix.assemble()
    with vector.localForm() as local:
        local.set(0)
    petsc.assemble_vector(vector, rhs)
    vector.ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
    petsc.set_bc(vector, bcs)
    return comm.allreduce(time.perf_counter() - start, MPI.MAX)


seconds = min(assemble() for _ in range(5))
if comm.rank == 0:
    print(json.dumps({"dofs": matrix.size[0], "seconds": seconds}))
