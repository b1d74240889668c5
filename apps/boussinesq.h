/* The differentially heated cavity, written on the public interface alone. In units of the side, the
 * difference of the wall temperatures and the free-fall velocity, with e pointing up along the last axis:
 *
 *     u·∇u + ∇p − νΔu = (T − ½) e,   ∇·u = 0,   u·∇T − κΔT = 0,   ν = √(Pr/Ra),   κ = 1/√(Ra Pr).
 *
 * In these units ‖∇T‖² = Nu and ‖∇u‖² = (Nu − 1)/Pr, so one norm and one tolerance suit both at any Ra. */
#ifndef ALF_APPS_BOUSSINESQ_H
#define ALF_APPS_BOUSSINESQ_H

#include <alfeld.h>

typedef struct alf_boussinesq_options {
    double prandtl;
    alf_flow_element element; /* not ALF_FLOW_ELEMENT_AUTO; the temperature gets the velocity's element */
    int degree;
    bool condense;
    alf_backend backend;
    alf_norm norm; /* of the velocity and the temperature together */
} alf_boussinesq_options;

typedef struct alf_boussinesq {
    alf_boussinesq_options options;
    double viscosity, diffusivity;
    alf_dofs *dofs; /* `velocity`, `pressure` and `temperature` */
    alf_constraints *constraints;
    alf_system *system; /* these two are made by alf_boussinesq_equation() */
    const alf_equation *equation;
} alf_boussinesq;

/* On the unit square or cube: T = 1 on `xmin`, T = 0 on `xmax`, the other walls insulated, and no slip. Its
 * DoFs and system last as long as the mesh. */
alf_boussinesq *alf_boussinesq_new(const alf_mesh *mesh, const alf_boussinesq_options *options,
                                   double rayleigh);

void alf_boussinesq_set_rayleigh(alf_boussinesq *cavity, double rayleigh);

const alf_equation *alf_boussinesq_equation(alf_boussinesq *cavity);

/* The heat that enters through the hot wall, over what conduction alone would carry. */
double alf_boussinesq_nusselt(alf_boussinesq *cavity, const double *u);

/* The L2 norm of ∇·u. */
double alf_boussinesq_divergence(const alf_boussinesq *cavity, const double *u);

/* As alf_estimate_jumps(), for the velocity and the temperature together. */
double alf_boussinesq_estimate(const alf_boussinesq *cavity, const double *u, double *indicators);

#endif
