/* What a short driver leans on, and the mistakes that a first one makes. */
#include <alfeld.h>

#include "tests/check.h"
#include "tests/folder.h"

#define EXPRESSION(owner, ...)                                                                               \
    alf_expression_new(owner, sizeof((const char *[]){__VA_ARGS__}) / sizeof(char *),                        \
                       (const char *[]){__VA_ARGS__})

static const alf_vec point = {{0.3, 0.6}};

static alf_dofs *space(alf_context *context, int components)
{
    return alf_dofs_new(alf_mesh_box(context, &(alf_box){.cells = {2}}), 1,
                        &(alf_field){"u", ALF_LAGRANGE, 2, components});
}

static alf_case *settings_of(alf_context *context, char *first, char *second, char *third)
{
    static const alf_setting table[] = {
        {"source.value", ALF_SETTING_TIME_EXPRESSION, NULL, "x + t", NULL},
        {"start.value", ALF_SETTING_EXPRESSION, NULL, "x", NULL},
        {"solver.method", ALF_SETTING_KEYWORD, ALF_METHOD_KEYWORDS, "auto", NULL}};
    char *words[] = {"driver", first, second, third};
    return alf_case_from_arguments(context, third ? 4 : second ? 3 : 2, words, 3, table);
}

static void only_expressions_of_time_have_t(void **state)
{
    const alf_case *settings = settings_of(*state, "--set", "source.value=2*t", NULL);
    alf_expression *source = alf_case_expression(settings, "source.value");
    assert_near(alf_expression_value(source, point), 0, 0);
    alf_expression_set_time(source, 1.5);
    assert_near(alf_expression_value(source, point), 3, 0);

    alf_expression *wind = EXPRESSION(*state, "1", "y/t");
    alf_expression_set_time(wind, 2);
    assert_near(alf_length(alf_sub(alf_expression_vector(wind, point), alf_vec_of(1, 0.3, 0))), 0, 1e-16);

    settings_of(*state, "--set", "start.value=t", NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "unknown name \"t\"");
    settings_of(*state, "--set=constant.t.value=1", "--set=source.value=t", NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "no constant may have that name");
}

static void the_keywords_follow_the_methods(void **state)
{
    for (alf_method method = ALF_METHOD_AUTO; alf_method_name(method); method++) {
        char word[64];
        snprintf(word, sizeof word, "solver.method=%s", alf_method_name(method));
        assert_int_equal(alf_case_keyword(settings_of(*state, "--set", word, NULL), "solver.method"), method);
    }
    assert_no_failure(*state);
}

static void a_broken_set_is_not_taken_for_a_file(void **state)
{
    settings_of(*state, "start.value=1", NULL, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "needs --set");
    settings_of(*state, "--set", "start.value", "1");
    assert_failure(*state, ALF_ERROR_INPUT, "ATTRIBUTE=VALUE");
}

static void components_must_match(void **state)
{
    const alf_dofs *dofs = space(*state, ALF_VECTOR);
    double *u = alf_dofs_vector(dofs);
    alf_expression *pair = EXPRESSION(dofs, "x", "y^2");
    alf_interpolate(dofs, "u", alf_expression_evaluate, pair, u);
    assert_near(alf_value_at(dofs, u, "u.y", point), 0.36, 1e-15);

    assert_true(isnan(alf_value_at(dofs, u, "u", point)));
    assert_failure(*state, ALF_ERROR_INPUT, "has 2 components");
    assert_true(isnan(alf_expression_value(pair, point)));
    assert_failure(*state, ALF_ERROR_INPUT, "first of 2 components, but is used for 1");
    alf_interpolate(dofs, "u", alf_expression_evaluate, EXPRESSION(dofs, "x"), u);
    assert_failure(*state, ALF_ERROR_INPUT, "is 1 component, but is used for 2");
    alf_interpolate(dofs, "u", alf_expression_evaluate, NULL, u);
    assert_failure(*state, ALF_ERROR_INPUT, "needs an expression");
}

typedef enum mistake { NONE, POINT, GRADIENT, STATE_GRADIENT, LAPLACIAN, FIELD } mistake;

typedef struct step {
    mistake mistake;
    const double *old;
} step;

static double slip(const alf_fe_values *fe, int q, const step *s)
{
    const double values[] = {0, fe->x[q].x, alf_grad(fe, 0, q).x, alf_state_grad(fe, 0, q).x,
                             alf_laplacian(fe, 0, q)};
    return s->mistake == FIELD ? alf_value_of(fe, s->old, 1, 0, q) : values[s->mistake];
}

/* u + u³ = old, with Picard's matrix for Newton's too. */
static void cubic_cell(const alf_fe_values *fe, alf_cell_system *cell, void *data)
{
    const step *s = data;
    for (int q = 0; q < fe->n_points; q++) {
        const double u = alf_state_value(fe, 0, q), f = alf_value_of(fe, s->old, 0, 0, q) + slip(fe, q, s);
        for (int i = 0; i < fe->n_dofs; i++) {
            const double v = alf_value(fe, i, q) * fe->dx[q];
            cell->residual[i] += (u + u * u * u - f) * v;
            for (int j = 0; j < fe->n_dofs; j++)
                cell->matrix[i][j] += (1 + u * u) * alf_value(fe, j, q) * v;
        }
    }
}

static alf_system *cubic(const alf_dofs *dofs, step *s, double *u)
{
    double *old = alf_dofs_vector(dofs);
    alf_interpolate(dofs, "u", alf_expression_evaluate, EXPRESSION(dofs, "0.625"), u);
    alf_dofs_copy(dofs, u, old);
    s->old = old;
    const alf_form form = {.cell = cubic_cell, .data = s, .update = ALF_UPDATE_VALUES};
    return alf_system_new(alf_constraints_new(dofs), &form, NULL);
}

static void mistakes_in_a_kernel_do_not_give_a_solution(void **state)
{
    const alf_dofs *dofs = space(*state, 1);
    double *u = alf_dofs_vector(dofs), *next = alf_dofs_vector(dofs);
    step s = {NONE, NULL};
    alf_system *system = cubic(dofs, &s, u);
    alf_system_solve(system, u);
    assert_failure(*state, ALF_ERROR_INPUT, "residual in a linear solve");
    alf_system_solve(system, NULL);
    assert_failure(*state, ALF_ERROR_INPUT, "needs a vector");

    alf_map *picard = alf_map_picard(alf_system_equation(system, NULL, ALF_NORM_L2));
    for (s.mistake = POINT; s.mistake < FIELD; s.mistake++) {
        alf_map_apply(picard, u, next);
        assert_failure(*state, ALF_ERROR_NUMERICAL, "not finite");
    }
    alf_map_apply(picard, u, next);
    assert_failure(*state, ALF_ERROR_INPUT, "component 0 of field 1");
}

static void a_result_keeps_the_outcome_of_the_solver(void **state)
{
    const alf_dofs *dofs = space(*state, 1);
    double *u = alf_dofs_vector(dofs);
    step s = {NONE, NULL};
    const alf_equation *equation = alf_system_equation(cubic(dofs, &s, u), NULL, ALF_NORM_L2);
    const alf_result early =
        alf_iterate(alf_map_picard(equation), u, &(alf_iterate_options){.max_iterations = 2});
    alf_write(dofs, u, "early", &(alf_output_options){.result = &early});
    const alf_saved *saved = alf_saved_read(*state, "early.h5");
    assert_no_failure(*state);
    assert_string_equal(saved->provenance.status, "unconverged");
    assert_int_equal(saved->history->size, 2);
    assert_near(saved->history->values[1], early.update, 0);
    alf_require_convergence(dofs, early);
    assert_failure(*state, ALF_ERROR_NUMERICAL, early.why);

    assert_int_equal(alf_require_convergence(dofs, alf_iterate(alf_map_picard(equation), u, NULL)), ALF_OK);
    assert_near(alf_value_at(dofs, u, "u", point), 0.5, 1e-8);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        context_test(only_expressions_of_time_have_t),
        context_test(the_keywords_follow_the_methods),
        context_test(a_broken_set_is_not_taken_for_a_file),
        context_test(components_must_match),
        context_test(mistakes_in_a_kernel_do_not_give_a_solution),
        folder_test(a_result_keeps_the_outcome_of_the_solver),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
