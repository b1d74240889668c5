#include "config.h"

#include "core/lanes.h"

#include <stdint.h>

#include "core/memory.h"

alf_lanes *alf_lanes_new(const void *owner, size_t count)
{
    /* Whole cache lines, so that two threads' arrays never share one. */
    const size_t line = 64;
    char *bytes = alf_alloc(owner, count + 2 * line / sizeof(alf_lanes), sizeof(alf_lanes));
    return bytes ? (alf_lanes *)(void *)(bytes + -(uintptr_t)bytes % line) : NULL;
}

/* Twelve sums, three factors and one entry of b fill the sixteen registers of AVX2. */
enum { TILE_ROWS = 3, TILE_COLUMNS = 4 };

ALF_INLINE void multiply_tile(int rows, int columns, int n, int k, const double *a, alf_lanes_view b,
                              bool accumulate, alf_lanes *c)
{
    alf_lanes sums[TILE_ROWS][TILE_COLUMNS] = {0};
    for (int l = 0; l < k; l++) {
#pragma GCC unroll 4
        for (int j = 0; j < columns; j++)
#pragma GCC unroll 3
            for (int i = 0; i < rows; i++)
                sums[i][j] += a[i * k + l] * b.entries[l * b.row_stride + j * b.column_stride];
    }
#pragma GCC unroll 3
    for (int i = 0; i < rows; i++)
#pragma GCC unroll 4
        for (int j = 0; j < columns; j++)
            c[i * n + j] = accumulate ? c[i * n + j] + sums[i][j] : sums[i][j];
}

ALF_INLINE void multiply_columns(int first, int columns, int m, int n, int k, const double *a,
                                 alf_lanes_view b, bool accumulate, alf_lanes *c)
{
    b.entries += first * b.column_stride;
    int i = 0;
    for (; i + TILE_ROWS <= m; i += TILE_ROWS)
        multiply_tile(TILE_ROWS, columns, n, k, a + i * k, b, accumulate, c + i * n + first);
    for (; i < m; i++)
        multiply_tile(1, columns, n, k, a + i * k, b, accumulate, c + i * n + first);
}

ALF_SIMD_CLONES static void multiply(int m, int n, int k, const double *a, alf_lanes_view b, bool accumulate,
                                     alf_lanes *c)
{
    int j = 0;
    for (; j + TILE_COLUMNS <= n; j += TILE_COLUMNS)
        multiply_columns(j, TILE_COLUMNS, m, n, k, a, b, accumulate, c);
    for (; j + 3 <= n; j += 3)
        multiply_columns(j, 3, m, n, k, a, b, accumulate, c);
    for (; j < n; j++)
        multiply_columns(j, 1, m, n, k, a, b, accumulate, c);
}

void alf_lanes_multiply(int m, int n, int k, const double *a, alf_lanes_view b, bool accumulate, alf_lanes *c)
{
    multiply(m, n, k, a, b, accumulate, c);
}
