/** @file
 *  The whole of Alfeld's interface. Start with alfeld/context.h for the rules on errors and ownership. */
#ifndef ALFELD_H
#define ALFELD_H

#include <alfeld/context.h>
#include <alfeld/continuation.h>
#include <alfeld/equation.h>
#include <alfeld/iteration.h>
#include <alfeld/map.h>
#include <alfeld/output.h>
#include <alfeld/solve.h>
#include <alfeld/tensor.h>

#endif
