/** @file
 *  Steady incompressible Navier-Stokes flow, `u·∇u + ∇p − νΔu = f` and `∇·u = 0`, in any consistent units.
 *  The pressure and all forces are per unit density. The fields are named `velocity` and `pressure`. */
#ifndef ALFELD_FLOW_H
#define ALFELD_FLOW_H

#include <alfeld/system.h>

ALF_BEGIN_DECLS

/** The velocity-pressure pair. */
typedef enum alf_flow_element {
    ALF_FLOW_ELEMENT_AUTO, /**< Scott-Vogelius on simplices, Taylor-Hood on boxes. */
    ALF_SCOTT_VOGELIUS,    /**< Divergence-free at every point. It takes curved cells as straight. */
    ALF_TAYLOR_HOOD        /**< Continuous pressure, on any shape, curved too. */
} alf_flow_element;

/** A kind of boundary condition. Where they meet, no-slip wins over velocity, and both over slip; two
 *  velocities are averaged. So their order never matters. */
typedef enum alf_flow_condition {
    ALF_NO_SLIP,    /**< u = 0. */
    ALF_VELOCITY,   /**< u = value. */
    ALF_SLIP,       /**< u·n = 0, and no shear stress. */
    ALF_DO_NOTHING, /**< ν ∂u/∂n − p n = 0. */
    ALF_PRESSURE    /**< ν ∂u/∂n − p n = −value n. */
} alf_flow_condition;

/** A condition on part of the boundary. */
typedef struct alf_flow_boundary {
    const char *on; /**< A comma-separated list of boundaries, or NULL for all that no other names. */
    alf_flow_condition type; /**< Its kind. */
    alf_function *value;     /**< The velocity's components, or the pressure; NULL is zero. */
    void *data;              /**< Passed to `value`. */
    const char *origin;      /**< Begins messages about this condition, such as "case.xml:7"; may be NULL. */
} alf_flow_boundary;

/** How each linear system is solved. */
typedef enum alf_flow_linear {
    ALF_FLOW_LINEAR_AUTO, /**< Condensed. */
    ALF_FLOW_CONDENSED,   /**< Directly, after condensation: by far the fastest. */
    ALF_FLOW_DIRECT,      /**< Directly, on the whole saddle-point matrix. */
    /** By GMRES with a grad-div term and the pressure mass matrix for the Schur complement. That term leaves
     *  a Scott-Vogelius solution unchanged, and becomes part of a Taylor-Hood discretisation. */
    ALF_FLOW_GMRES
} alf_flow_linear;

/** A flow problem. */
typedef struct alf_flow_problem {
    double viscosity;                    /**< The kinematic viscosity ν; required. */
    int n_boundaries;                    /**< The length of `boundaries`. */
    const alf_flow_boundary *boundaries; /**< Every exterior facet needs exactly one. */
    alf_function *body_force;            /**< f; NULL is zero. */
    void *body_force_data;               /**< Passed to `body_force`. */
    alf_flow_element element;            /**< The pair. */
    int degree;             /**< The velocity's; by default the least: the dimension, or 2 for Taylor-Hood. */
    alf_norm norm;          /**< The norm of the velocity that measures updates. */
    alf_flow_linear linear; /**< The linear solver. */
    alf_backend backend;    /**< Its sparse LU library. */
    double grad_div;        /**< For GMRES: the grad-div coefficient, 100 by default. */
    double linear_tolerance;        /**< For GMRES: the fall of the residual, 1e-8 by default. */
    double picard_linear_tolerance; /**< The same in Picard steps; by default `linear_tolerance`. */
    const char
        *origin; /**< Begins messages about the conditions as a whole, such as "case.xml"; may be NULL. */
} alf_flow_problem;

/** A flow problem on a mesh. */
typedef struct alf_flow alf_flow;

/** Checks a problem, numbers its DoFs and evaluates its data, once. It refuses a boundary without a
 *  condition, and an enclosed flow whose inflow and outflow differ by over 0.5 %; a smaller imbalance is
 *  corrected. */
ALF_API alf_flow *alf_flow_new(const alf_mesh *mesh, const alf_flow_problem *problem);

/** The DoFs. */
ALF_API const alf_dofs *alf_flow_dofs(const alf_flow *flow);

/** The equation, for the solvers of alfeld/solve.h. The first call makes the matrix. */
ALF_API const alf_equation *alf_flow_equation(alf_flow *flow);

/** Changes ν, and nothing else, for the following solves. */
ALF_API alf_status alf_flow_set_viscosity(alf_flow *flow, double viscosity);

/** Puts the boundary values into @p u, such as an interpolated starting guess. */
ALF_API alf_status alf_flow_apply_boundary_values(alf_flow *flow, double *u);

/** Whether no boundary sets the level of the pressure, which then has zero mean. */
ALF_API bool alf_flow_is_enclosed(const alf_flow *flow);

/** The force of the fluid on a list of @p boundaries, from the variational residual. */
ALF_API alf_vec alf_flow_force(alf_flow *flow, const double *u, const char *boundaries);

/** The volume that leaves through a list of @p boundaries in unit time. */
ALF_API double alf_flow_flux(const alf_flow *flow, const double *u, const char *boundaries);

/** The L2 norm of ∇·u. */
ALF_API double alf_flow_divergence(const alf_flow *flow, const double *u);

/** A residual estimate of the error in the H1 seminorm of the velocity. Writes each cell's squared share to
 *  @p indicators `[n_cells]`, and returns the root of their sum. */
ALF_API double alf_flow_estimate(const alf_flow *flow, const double *u, double *indicators);

/** The costs of the linear solves so far. */
ALF_API alf_system_statistics alf_flow_statistics(const alf_flow *flow);

/** Fields that follow from a velocity. */
typedef struct alf_flow_derived {
    /** `vorticity`, discontinuous, a scalar in 2D; and in 2D `stream_function`, with u = ∂ψ/∂y and zero at
     *  the lowest vertex of least x. */
    const alf_dofs *dofs;
    const double *values; /**< Their coefficients. */
} alf_flow_derived;

/** Derives them from the field `velocity` of any @p dofs. The result belongs to @p dofs. */
ALF_API alf_flow_derived *alf_flow_derive(const alf_dofs *dofs, const double *u);

/** The centre of a plane vortex. */
typedef struct alf_vortex {
    alf_vec at;   /**< Where the velocity vanishes. */
    double psi;   /**< The stream function there. */
    double omega; /**< The vorticity there. */
} alf_vortex;

/** The vortex of a 2D flow at which the stream function is largest in magnitude. */
ALF_API alf_vortex alf_flow_vortex(const alf_dofs *dofs, const double *u, const alf_flow_derived *derived);

ALF_END_DECLS

#endif
