/* The L2 or H1 inner product of one field, from small matrices kept for each piece: iterations take many. */
#ifndef ALF_FE_GRAM_H
#define ALF_FE_GRAM_H

#include <alfeld/functions.h>

#include "fe/dofs.h"

typedef struct alf_gram alf_gram;

alf_gram *alf_gram_new(const void *owner, const alf_dofs *dofs, alf_selection selection, alf_norm norm);

/* This rank's part of the product. It does not depend on the number of threads. */
double alf_gram_product(const alf_gram *gram, const double *x, const double *y);

#endif
