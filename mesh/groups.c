/* Boundaries and regions by name. */
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/text.h"
#include "mesh/build.h"

static int compare_ints(const void *a, const void *b)
{
    const int x = *(const int *)a, y = *(const int *)b;
    return (x > y) - (x < y);
}

void alf_group_init(alf_mesh *mesh, alf_group *group, const alf_mesh_part *part, int *members)
{
    if (alf_failed(mesh))
        return;
    const bool named = part->name && part->name[0];
    group->name = named ? alf_format(mesh, "%s", part->name) : alf_format(mesh, "%d", part->number);
    group->number = part->number;
    group->members = members;
    qsort(members, (size_t)part->size, sizeof(int), compare_ints);
    for (int i = 0; i < part->size; i++)
        if (i == 0 || members[i] != members[group->size - 1])
            members[group->size++] = members[i];
}

bool alf_group_has(const alf_group *group, int member)
{
    return bsearch(&member, group->members, (size_t)group->size, sizeof(int), compare_ints) != NULL;
}

const char *alf_boundary_label(const void *owner, const alf_mesh *mesh, const alf_group *group)
{
    for (const alf_group *other = mesh->boundaries; other < mesh->boundaries + mesh->n_boundaries; other++)
        if (other != group && strcmp(other->name, group->name) == 0)
            return alf_format(owner, "%s (%d)", group->name, group->number);
    return group->name;
}

/* A piece of the user's text. */
typedef struct word {
    const char *text;
    size_t length;
} word;

static word trimmed(const char *start, const char *end)
{
    const char *blanks = " \t\r\n";
    while (start < end && strchr(blanks, *start))
        start++;
    while (start < end && strchr(blanks, end[-1]))
        end--;
    return (word){start, (size_t)(end - start)};
}

static int fold(char letter)
{
    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

typedef enum likeness { UNLIKE, OTHER_CASE, SAME_NUMBER, SAME_NAME } likeness;

static likeness likeness_of(const alf_group *group, word name)
{
    bool alike = strlen(group->name) == name.length;
    if (alike && memcmp(group->name, name.text, name.length) == 0)
        return SAME_NAME;
    char *end;
    if (group->number != 0 && strtol(name.text, &end, 10) == group->number && end == name.text + name.length)
        return SAME_NUMBER;
    for (size_t i = 0; alike && i < name.length; i++)
        alike = fold(group->name[i]) == fold(name.text[i]);
    return alike ? OTHER_CASE : UNLIKE;
}

typedef struct catalogue {
    const alf_mesh *mesh;
    const char *kind;
    const alf_group *groups;
    int count;
} catalogue;

/* The group that is most like `name`, or NULL. A tie is a failure. */
static const alf_group *best_match(catalogue list, word name)
{
    const alf_group *best = NULL, *rival = NULL;
    likeness highest = UNLIKE;
    for (int i = 0; i < list.count; i++) {
        const likeness here = likeness_of(&list.groups[i], name);
        if (here > highest) {
            highest = here;
            best = &list.groups[i];
            rival = NULL;
        } else if (best && here == highest) {
            rival = &list.groups[i];
        }
    }
    if (!rival)
        return best;
    alf_fail(list.mesh, ALF_ERROR_INPUT,
             "the %s \"%.*s\" is ambiguous: it may be \"%s\" (number %d) or \"%s\" (number %d)", list.kind,
             (int)name.length, name.text, best->name, best->number, rival->name, rival->number);
    return NULL;
}

static void refuse_name(catalogue list, word name)
{
    enum { MOST_LISTED = 12 };
    void *scope = alf_scope_new(list.mesh);
    const char *wanted = alf_format(scope, "%.*s", (int)name.length, name.text), *known = "";
    const char **names = ALF_NEW(scope, const char *, list.count);
    for (int i = 0; i < list.count && !alf_failed(scope); i++) {
        names[i] = list.groups[i].name;
        if (i < MOST_LISTED)
            known = alf_format(scope, "%s%s\"%s\"", known, i > 0 ? ", " : "", names[i]);
    }
    if (!alf_failed(scope) && list.count == 0)
        alf_fail(scope, ALF_ERROR_INPUT,
                 "there is no %s \"%s\": the mesh has no named %s at all. In Gmsh, define physical groups; "
                 "format 2.2 loses them with -save_all",
                 list.kind, wanted, list.kind);
    if (!alf_failed(scope))
        alf_fail(scope, ALF_ERROR_INPUT, "there is no %s \"%s\"; did you mean \"%s\"? The mesh has %s%s",
                 list.kind, wanted, names[alf_nearest_name(wanted, list.count, names)], known,
                 list.count > MOST_LISTED ? " and more" : "");
    alf_free(scope);
}

static const alf_group *find_group(catalogue list, const char *text)
{
    text = text ? text : "";
    const word name = trimmed(text, text + strlen(text));
    const alf_group *group = best_match(list, name);
    if (!group)
        refuse_name(list, name);
    return group;
}

static catalogue boundaries_of(const alf_mesh *mesh)
{
    return (catalogue){mesh, "boundary", mesh->boundaries, mesh->n_boundaries};
}

const alf_group *alf_mesh_boundary(const alf_mesh *mesh, const char *name)
{
    return alf_failed(mesh) ? NULL : find_group(boundaries_of(mesh), name);
}

const alf_group *alf_mesh_region(const alf_mesh *mesh, const char *name)
{
    return alf_failed(mesh) ? NULL
                            : find_group((catalogue){mesh, "region", mesh->regions, mesh->n_regions}, name);
}

static const char *item_end(const char *text)
{
    return text + strcspn(text, ",");
}

/* The boundary at the head of a list. Names may hold commas, so it is the longest run of items that names
 * one. Moves `*names` past it, or to NULL at the end. */
static const alf_group *take_boundary(const alf_mesh *mesh, const char **names)
{
    enum { MOST_COMMAS = 16 };
    const char *start = *names, *end = item_end(start);
    const alf_group *found = NULL;
    for (int commas = 0; commas <= MOST_COMMAS; commas++, end = item_end(end + 1)) {
        const alf_group *group = best_match(boundaries_of(mesh), trimmed(start, end));
        if (group) {
            found = group;
            *names = *end ? end + 1 : NULL;
        }
        if (!*end)
            break;
    }
    if (!found)
        refuse_name(boundaries_of(mesh), trimmed(start, item_end(start)));
    return found;
}

bool *alf_select_facets(const void *owner, const alf_mesh *mesh, const char *names)
{
    bool *selected = alf_failed(mesh) ? NULL : ALF_NEW(owner, bool, mesh->n_facets);
    if (!selected)
        return NULL;
    for (int facet = 0; !names && facet < mesh->n_facets; facet++)
        selected[facet] = alf_facet_is_exterior(mesh, facet);
    while (names && !alf_failed(mesh)) {
        const alf_group *group = take_boundary(mesh, &names);
        for (int i = 0; group && i < group->size; i++)
            selected[group->members[i]] = true;
    }
    return alf_unless_failed(selected);
}
