/* Calls into the numerical libraries. Loading them all takes longer than a small campaign does, so
 * each is loaded by its first call: write LAPACK(dgeev_)(...) for dgeev_(...). */
#ifndef ENGINE_ALGEBRA_LIBRARY_H
#define ENGINE_ALGEBRA_LIBRARY_H

#include "config.h"

#ifdef LOAD_ON_DEMAND
typedef void (*LibraryFunction)(void);

/* A library that is missing ends the program, as it would have at the start. */
LibraryFunction library_function(const char *file, const char *name);

#define LIBRARY_FUNCTION(file, name) ((__typeof__(&(name)))library_function(file, #name))
#else
#define LIBRARY_FUNCTION(file, name) name
#endif

#define BTF(name) LIBRARY_FUNCTION(BTF_FILE, name)
#define FFTW(name) LIBRARY_FUNCTION(FFTW_FILE, name)
#define KLU(name) LIBRARY_FUNCTION(KLU_FILE, name)
#define LAPACK(name) LIBRARY_FUNCTION(LAPACK_FILE, name)
#define UMFPACK(name) LIBRARY_FUNCTION(UMFPACK_FILE, name)

#endif
