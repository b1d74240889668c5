#include "core/pattern.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "core/memory.h"
#include "core/parallel.h"

alf_status alf_check_pattern(const void *object, const alf_sparse *matrix)
{
    const int n = matrix->n_rows, *start = matrix->start, *columns = matrix->columns;
    int *mirror = alf_copy(object, start, n, sizeof(int)); /* each row's next entry without a partner */
    for (int row = 0; row < n && !alf_failed(mirror); row++) {
        bool has_diagonal = false, symmetric = true;
        for (int k = start[row]; k < start[row + 1] && symmetric; k++) {
            const int column = columns[k];
            has_diagonal |= column == row;
            symmetric = column >= 0 && column < n && mirror[column] < start[column + 1] &&
                        columns[mirror[column]++] == row && (k == start[row] || columns[k - 1] < column);
        }
        if (!symmetric)
            alf_fail(object, ALF_ERROR_INPUT, "the matrix's pattern is not sorted and symmetric at row %d",
                     row);
        else if (!has_diagonal && start[row] < start[row + 1])
            alf_fail(object, ALF_ERROR_INPUT, "the matrix's pattern lacks the diagonal in row %d", row);
    }
    alf_free(mirror);
    return alf_status_of(object);
}

/* Each row that has entries, as its number, its length and its columns. */
static int *pack_rows(const void *owner, const alf_sparse *matrix, int *count)
{
    const size_t most = matrix->start[matrix->n_rows] + 2 * (size_t)matrix->n_rows;
    if (most > INT_MAX)
        alf_fail(owner, ALF_ERROR_SYSTEM, "one rank's share of the matrix is too large: use more ranks");
    int *packed = ALF_NEW(owner, int, most);
    *count = 0;
    for (int row = 0; packed && row < matrix->n_rows; row++) {
        const int length = matrix->start[row + 1] - matrix->start[row];
        if (length > 0) {
            packed[(*count)++] = row;
            packed[(*count)++] = length;
            memcpy(packed + *count, matrix->columns + matrix->start[row], length * sizeof(int));
            *count += length;
        }
    }
    return packed;
}

/* A row that several ranks share gets their columns one after the other. */
static void unpack_rows(const int *packed, int count, alf_sparse *whole)
{
    for (int k = 0; k < count; k += 2 + packed[k + 1])
        whole->start[packed[k]] += packed[k + 1];
    for (int row = 0; row < whole->n_rows; row++)
        whole->start[row + 1] += whole->start[row];
    for (int k = 0; k < count; k += 2 + packed[k + 1]) {
        whole->start[packed[k]] -= packed[k + 1];
        memcpy(whole->columns + whole->start[packed[k]], packed + k + 2, packed[k + 1] * sizeof(int));
    }
}

static int ascending(const void *a, const void *b)
{
    const int i = *(const int *)a, j = *(const int *)b;
    return (i > j) - (i < j);
}

static void sort_and_merge_columns(alf_sparse *whole)
{
    int *columns = whole->columns, kept = 0;
    for (int row = 0; row < whole->n_rows; row++) {
        const int first = whole->start[row], end = whole->start[row + 1];
        for (int k = first + 1; k < end; k++)
            if (columns[k] < columns[k - 1]) {
                qsort(columns + first, end - first, sizeof(int), ascending);
                break;
            }
        whole->start[row] = kept;
        for (int k = first; k < end; k++)
            if (k == first || columns[k] != columns[kept - 1])
                columns[kept++] = columns[k];
    }
    whole->start[whole->n_rows] = kept;
}

alf_sparse *alf_gather_pattern(const void *owner, const alf_sparse *matrix)
{
    int count, total;
    int *mine = pack_rows(owner, matrix, &count), *all = alf_gather(owner, mine, count, &total);
    alf_free(mine);
    alf_sparse *whole = alf_rank(owner) == 0 ? ALF_NEW(owner, alf_sparse, 1) : NULL;
    if (whole)
        *whole = (alf_sparse){.n_rows = matrix->n_rows,
                              .start = ALF_NEW(whole, int, matrix->n_rows + 1),
                              .columns = ALF_NEW(whole, int, total)};
    if (!alf_failed(whole)) {
        unpack_rows(all, total, whole);
        sort_and_merge_columns(whole);
    }
    alf_free(all);
    return alf_unless_failed(whole);
}
