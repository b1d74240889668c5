#include "fe/quadrature.h"

#include <string.h>

#include "core/memory.h"

enum { MAX_LINE_POINTS = ALF_MAX_QUADRATURE_DEGREE / 2 + 1, MAX_SYMMETRIC_POINTS = 24 };

/* All distinct permutations of one point's barycentric coordinates, with the share of the volume of each. */
typedef struct orbit {
    int dim, degree;
    double weight, lambda[4];
} orbit;

/* Symmetric rules need about half the points of collapsed ones. These are due to Strang and Fix, Radon,
 * Dunavant, Walkington and Keast. */
static const orbit orbits[] = {
    {2, 2, 1.0 / 3, {1.0 / 6, 1.0 / 6, 2.0 / 3}},
    {2, 4, 0.22338158967801147, {0.44594849091596489, 0.44594849091596489, 0.10810301816807023}},
    {2, 4, 0.10995174365532187, {0.09157621350977074, 0.09157621350977074, 0.81684757298045851}},
    {2, 5, 0.225, {1.0 / 3, 1.0 / 3, 1.0 / 3}},
    {2, 5, 0.13239415278850618, {0.47014206410511509, 0.47014206410511509, 0.05971587178976982}},
    {2, 5, 0.12593918054482715, {0.10128650732345634, 0.10128650732345634, 0.79742698535308732}},
    {2, 6, 0.11678627572637937, {0.24928674517091042, 0.24928674517091042, 0.50142650965817916}},
    {2, 6, 0.05084490637020682, {0.06308901449150223, 0.06308901449150223, 0.87382197101699554}},
    {2, 6, 0.08285107561837358, {0.31035245103378441, 0.05314504984481695, 0.63650249912139865}},
    {3, 2, 0.25, {0.13819660112501052, 0.13819660112501052, 0.13819660112501052, 0.58541019662496845}},
    {3,
     5,
     0.11268792571801585,
     {0.31088591926330061, 0.31088591926330061, 0.31088591926330061, 0.06734224221009817}},
    {3,
     5,
     0.07349304311636195,
     {0.09273525031089123, 0.09273525031089123, 0.09273525031089123, 0.72179424906732632}},
    {3,
     5,
     0.04254602077708147,
     {0.04550370412564965, 0.04550370412564965, 0.45449629587435035, 0.45449629587435035}},
    {3,
     6,
     0.03992275025816749,
     {0.21460287125915203, 0.21460287125915203, 0.21460287125915203, 0.35619138622254391}},
    {3,
     6,
     0.01007721105532064,
     {0.04067395853461135, 0.04067395853461135, 0.04067395853461135, 0.87797812439616594}},
    {3,
     6,
     0.05535718154365472,
     {0.32233789014227551, 0.32233789014227551, 0.32233789014227551, 0.03298632957317347}},
    {3, 6, 27.0 / 560, {0.06366100187501753, 0.06366100187501753, 0.26967233145831581, 0.60300566479164914}},
};

static void add_point_once(alf_quadrature *rule, alf_vec point, double weight)
{
    for (int q = 0; q < rule->n_points; q++)
        if (alf_length(alf_sub(rule->points[q], point)) == 0)
            return;
    rule->points[rule->n_points] = point;
    rule->weights[rule->n_points++] = weight;
}

static void add_orbit(alf_quadrature *rule, const orbit *o)
{
    for (int i = 0; i <= o->dim; i++)
        for (int j = 0; j <= o->dim; j++)
            for (int k = 0; k <= o->dim; k++)
                if (i != j && j != k && k != i)
                    add_point_once(rule,
                                   alf_vec_of(o->lambda[i], o->lambda[j], o->dim == 3 ? o->lambda[k] : 0),
                                   o->weight / (o->dim == 3 ? 6 : 2));
}

/* Fills in the smallest symmetric rule that is exact enough, if there is one. */
static void fill_symmetric(alf_quadrature *rule, int dim, int degree)
{
    int chosen = 0;
    for (size_t i = 0; i < sizeof orbits / sizeof *orbits; i++)
        if (orbits[i].dim == dim && orbits[i].degree >= degree && (!chosen || chosen == orbits[i].degree)) {
            chosen = orbits[i].degree;
            add_orbit(rule, &orbits[i]);
        }
}

/* The Jacobi polynomial with exponents (alpha, 0) of degree n ≥ 1, and its derivative, inside (−1, 1). */
static double jacobi(int n, int alpha, double x, double *derivative)
{
    double previous = 1, current = (alpha + (alpha + 2) * x) / 2;
    for (int k = 2; k <= n; k++) {
        const double s = 2 * k + alpha;
        const double next = ((s - 1) * (s * (s - 2) * x + alpha * alpha) * current -
                             2 * (k + alpha - 1) * (k - 1) * s * previous) /
                            (2 * k * (k + alpha) * (s - 2));
        previous = current;
        current = next;
    }
    const double s = 2 * n + alpha;
    *derivative = n * ((alpha - s * x) * current + 2 * (n + alpha) * previous) / (s * (1 - x * x));
    return current;
}

/* Gauss's rule on [0, 1] for the weight (1 − x)^alpha, by Newton's method with the known roots divided
 * out. */
static void gauss_jacobi(int n, int alpha, double *points, double *weights)
{
    double roots[MAX_LINE_POINTS];
    for (int i = 0; i < n; i++) {
        double x = -cos(M_PI * (i + 0.5) / n), derivative, step = 1;
        if (i > 0)
            x = (x + roots[i - 1]) / 2;
        for (int iteration = 0; iteration < 100 && fabs(step) > 1e-15; iteration++) {
            double poles = 0;
            for (int j = 0; j < i; j++)
                poles += 1 / (x - roots[j]);
            const double value = jacobi(n, alpha, x, &derivative);
            step = value / (derivative - poles * value);
            x -= step;
        }
        jacobi(n, alpha, x, &derivative);
        roots[i] = x;
        points[i] = (1 + x) / 2;
        weights[i] = 1 / ((1 - x * x) * derivative * derivative);
    }
}

/* A tensor product, collapsed onto the simplex by Duffy's map, whose determinant is in the Jacobi weights. */
static void fill_product(alf_quadrature *rule, int dim, bool simplex, int n, int n_points)
{
    double points[3][MAX_LINE_POINTS] = {0}, weights[3][MAX_LINE_POINTS] = {0};
    for (int a = 0; a < dim; a++)
        gauss_jacobi(n, simplex ? dim - 1 - a : 0, points[a], weights[a]);
    rule->n_points = n_points;
    for (int q = 0; q < n_points; q++) {
        double room = 1;
        rule->weights[q] = 1;
        for (int a = 0, rest = q; a < dim; a++, rest /= n) {
            rule->points[q].c[a] = room * points[a][rest % n];
            rule->weights[q] *= weights[a][rest % n];
            room -= simplex ? rule->points[q].c[a] : 0;
        }
    }
}

alf_quadrature *alf_quadrature_new(const void *owner, int dim, bool simplex, int degree)
{
    if (degree < 0 || degree > ALF_MAX_QUADRATURE_DEGREE) {
        alf_fail(owner, ALF_ERROR_INPUT, "the quadrature degree must be from 0 to %d, not %d",
                 ALF_MAX_QUADRATURE_DEGREE, degree);
        return NULL;
    }
    const int n = degree / 2 + 1, n_product = n * (dim > 1 ? n : 1) * (dim > 2 ? n : 1);
    alf_quadrature *rule = ALF_NEW(owner, alf_quadrature, 1);
    if (!rule)
        return NULL;
    rule->points = ALF_NEW(rule, alf_vec, n_product + MAX_SYMMETRIC_POINTS);
    rule->weights = ALF_NEW(rule, double, n_product + MAX_SYMMETRIC_POINTS);
    if (alf_failed(rule))
        return alf_unless_failed(rule);
    if (simplex)
        fill_symmetric(rule, dim, degree);
    if (rule->n_points == 0 || rule->n_points > n_product) {
        memset(rule->points, 0, n_product * sizeof *rule->points);
        fill_product(rule, dim, simplex, n, n_product);
    }
    return rule;
}
