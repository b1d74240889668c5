/** @file
 *  The whole of Alfeld's interface. Start with alfeld/context.h for the rules on errors and ownership. */
#ifndef ALFELD_H
#define ALFELD_H

#include <alfeld/adapt.h>
#include <alfeld/backend.h>
#include <alfeld/case.h>
#include <alfeld/constraints.h>
#include <alfeld/context.h>
#include <alfeld/continuation.h>
#include <alfeld/dofs.h>
#include <alfeld/equation.h>
#include <alfeld/expression.h>
#include <alfeld/fe_values.h>
#include <alfeld/flow.h>
#include <alfeld/functions.h>
#include <alfeld/iteration.h>
#include <alfeld/map.h>
#include <alfeld/mesh.h>
#include <alfeld/output.h>
#include <alfeld/solve.h>
#include <alfeld/system.h>
#include <alfeld/tensor.h>

#endif
