/* Refuses what cannot fit, before any of it is made. */
#include <limits.h>
#include <unistd.h>

#include "apps/program/study.h"
#include "core/machine.h"
#include "core/parallel.h"
#include "core/text.h"

/* Ranks on one machine share its memory. On several, each is taken to have the least that any has. */
double alf_room(const alf_program *program)
{
    char host[256] = "";
    gethostname(host, sizeof host - 1);
    unsigned hash = 0;
    for (const char *at = host; *at; at++)
        hash = 31 * hash + (unsigned char)*at;
    double most[] = {-alf_available_memory(), hash, -(double)hash};
    alf_max_over_ranks(program, most, 3);
    return -most[0] * (most[1] == -most[2] ? 1 : alf_n_ranks(program));
}

static alf_cost cost_of(const alf_program *program, double n_cells)
{
    return program->model.cost(n_cells, program->mesh.slenderness, program->model.data);
}

static bool fits(alf_cost cost, double room)
{
    return cost.bytes <= room && cost.largest_index <= INT_MAX;
}

bool alf_has_room(const alf_program *program, double n_cells, double n_cells_now)
{
    return fits(cost_of(program, n_cells), alf_room(program) + cost_of(program, n_cells_now).bytes);
}

static double most_cells(const alf_program *program, double room)
{
    double low = 1, high = program->mesh.n_cells;
    while (high > 1.001 * low) {
        const double middle = sqrt(low * high);
        *(fits(cost_of(program, middle), room) ? &low : &high) = middle;
    }
    return low;
}

void alf_check_capacity(const alf_program *program)
{
    const double room = alf_room(program);
    if (alf_failed(program))
        return;
    const alf_cost cost = cost_of(program, program->mesh.n_cells);
    if (fits(cost, room))
        return;
    /* The margin keeps the advice good when a little less memory is free. */
    const double n_cells = most_cells(program, 0.95 * room);
    const char *setting = alf_plan_within(program, &program->mesh, n_cells);
    alf_fail(
        program, ALF_ERROR_SYSTEM,
        "the problem is too large: %.3g cells with %.3g DoFs need about %.4g GB of memory, and %.3g GB are "
        "available%s; about %.0f cells would fit%s%s",
        program->mesh.n_cells, cost.dofs, cost.bytes / 1e9, room / 1e9,
        cost.largest_index > INT_MAX ? "; its indices would not fit in 32 bits" : "", n_cells,
        setting ? ", as with " : "", setting ? setting : "");
}
