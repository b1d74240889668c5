/** @file
 *  From a weak form to its solution. You write what happens on one cell; a system does the loops over threads
 *  and ranks, the constraints, the condensation and the linear solve. */
#ifndef ALFELD_SYSTEM_H
#define ALFELD_SYSTEM_H

#include <alfeld/backend.h>
#include <alfeld/constraints.h>
#include <alfeld/equation.h>
#include <alfeld/functions.h>

ALF_BEGIN_DECLS

/** What a kernel is asked for. */
typedef enum alf_linearisation {
    ALF_LINEAR,  /**< `matrix` and `rhs` of a linear problem; a `residual` is a failure. */
    ALF_PICARD,  /**< `residual`, and its `matrix` with the nonlinear coefficients frozen at the state. */
    ALF_NEWTON,  /**< `residual`, and its derivative as `matrix`. */
    ALF_RESIDUAL /**< `residual` alone; whatever is added to `matrix` is dropped. */
} alf_linearisation;

/** The local system that a kernel adds to. Rows are test functions, and columns trial functions. */
typedef struct alf_cell_system {
    alf_linearisation linearisation; /**< What is asked for. */
    double *const *matrix;           /**< `[n_dofs][n_dofs]` */
    double *rhs;                     /**< `[n_dofs]` Terms on the right of the equation. */
    double *residual;                /**< `[n_dofs]` Terms on the left, at the state. */
} alf_cell_system;

/** Adds the integrals over a cell or a boundary facet. It is called from several threads at once. */
typedef void alf_kernel(const alf_fe_values *fe, alf_cell_system *cell, void *data);

/** Adds the integrals over a facet between two cells, which share their points. The local system has the
 *  shape functions of @p here, followed by those of @p there. */
typedef void alf_interior_kernel(const alf_fe_values *here, const alf_fe_values *there, alf_cell_system *pair,
                                 void *data);

/** A weak form. Any kernel may be NULL. */
typedef struct alf_form {
    alf_kernel *cell;              /**< On every cell. */
    alf_kernel *boundary;          /**< On every exterior facet; alf_on_boundary() tells them apart. */
    alf_interior_kernel *interior; /**< Once on every facet between two cells. */
    void *data;                    /**< Passed to the kernels. */
    int quadrature_degree;         /**< Exact to this degree; by default twice the highest element's. */
    unsigned update;               /**< Flags of ::alf_update. */
} alf_form;

/** Options of a system. */
typedef struct alf_system_options {
    /** Eliminates the DoFs inside each cell before the global solve, and recovers them after it. Those DoFs
     *  cannot be constrained, and the form cannot have an interior kernel. */
    bool condense;
    /** The scalar field that is a Lagrange multiplier, such as a pressure. Naming it lets the factorisation
     *  keep to the diagonal. If it is discontinuous, condensation needs the name, and then removes the field
     *  from the factored matrix altogether. The solution is the same. */
    const char *multiplier;
    /** A scalar field that the problem fixes only up to a constant. It gets zero mean, and any imbalance in
     *  its equations is spread over the domain. */
    const char *zero_mean;
    alf_backend backend; /**< The sparse LU library. */
} alf_system_options;

/** What a system has cost so far. */
typedef struct alf_system_statistics {
    int unknowns;              /**< The size of the factored matrix. */
    int solves;                /**< Linear systems solved. */
    int factorisations;        /**< Fewer than the solves where the matrix hardly changed. */
    int back_solves;           /**< Solves with the factors. */
    int gmres_iterations;      /**< In all solves. */
    int most_gmres_iterations; /**< In any one solve. */
    double flops;              /**< In all factorisations. */
    double setup_seconds;      /**< Pattern, ordering and analysis. */
    double assembly_seconds;   /**< Kernels, condensation and scatter. */
    double factor_seconds;     /**< Factorisations. */
    double back_solve_seconds; /**< Solves with the factors. */
    double other_seconds;      /**< Residual checks and recovery. */
} alf_system_statistics;

/** A form on constrained DoFs, with its matrix and factors. */
typedef struct alf_system alf_system;

/** Makes a system and its sparsity pattern. */
ALF_API alf_system *alf_system_new(alf_constraints *constraints, const alf_form *form,
                                   const alf_system_options *options);

/** Assembles and solves a linear form, and checks the residual. Kernels see the old @p u as their state, and
 *  it is overwritten only on success. A matrix that has not changed since the last solve is not factored
 *  again. */
ALF_API alf_status alf_system_solve(alf_system *system, double *u);

/** The assembly of alf_system_solve() alone, at the state @p u or NULL: for timing kernels. */
ALF_API alf_status alf_system_assemble(alf_system *system, const double *u);

/** Writes `residual − rhs` of a nonlinear form at @p u, for every DoF. Those of Dirichlet DoFs are the
 *  reactions: sum them for a force or a flux. */
ALF_API alf_status alf_system_residual(alf_system *system, const double *u, double *residual);

/** The nonlinear form as an equation for the solvers of alfeld/solve.h. Updates are measured in the @p norm
 *  of @p field, or with NULL of all fields but the multiplier. */
ALF_API const alf_equation *alf_system_equation(alf_system *system, const char *field, alf_norm norm);

/** The outcome of alf_check_jacobian(). */
typedef struct alf_jacobian_check {
    double error;            /**< The largest relative difference: below 1e-6 if the matrix is right. */
    const char *test_field;  /**< The rows where it occurs. */
    const char *trial_field; /**< The columns where it occurs. */
} alf_jacobian_check;

/** Compares the kernels' #ALF_NEWTON matrix at @p u with central differences of their residual, for each pair
 *  of fields. Choose a @p u at which no term vanishes. */
ALF_API alf_jacobian_check alf_check_jacobian(alf_system *system, const double *u);

/** The costs so far. */
ALF_API alf_system_statistics alf_system_statistics_of(const alf_system *system);

ALF_END_DECLS

#endif
