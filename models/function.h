/* The operators and functions of expressions. */
#ifndef MODELS_FUNCTION_H
#define MODELS_FUNCTION_H

#include "models/name.h"

#include <complex.h>

#ifndef CMPLX /* glibc hides it from clang */
#define CMPLX(real, imaginary) __builtin_complex((double)(real), (double)(imaginary))
#endif

enum {
    MAX_ARITY = 3
};

/* The operations that the engine has vector code for. */
typedef enum {
    ARITHMETIC_NONE,
    ARITHMETIC_ADD,
    ARITHMETIC_SUBTRACT,
    ARITHMETIC_MULTIPLY,
    ARITHMETIC_DIVIDE,
    ARITHMETIC_MAX,
    ARITHMETIC_MIN
} Arithmetic;

/* How a function treats complex numbers. */
typedef enum {
    DOMAIN_REAL,      /* it takes their magnitudes */
    DOMAIN_ANALYTIC,  /* a complex argument gives a complex result */
    DOMAIN_TO_REAL,   /* the result is always real */
    DOMAIN_TO_COMPLEX /* the result is always complex */
} Domain;

typedef struct {
    const char *name;
    int arity;
    Domain domain;
    Arithmetic arithmetic;
    double (*real)(const double *x);                           /* for real arguments; may be NULL */
    double complex (*complex_valued)(const double complex *x); /* NULL in DOMAIN_REAL */
} Function;

/* With a negative arity, finds a function of that name whatever it takes. */
const Function *function_find(const char *name, int arity);
bool function_gives_complex(const Function *function, bool has_complex_argument);
double complex function_apply(const Function *function, const double complex *arguments,
                              const bool *is_complex);

/* A waveform's summary. A complex waveform is summarized by its magnitude. */
typedef enum {
    REDUCTION_MAX,
    REDUCTION_MIN,
    REDUCTION_ABSMAX,
    REDUCTION_MEAN,
    REDUCTION_RMS,
    REDUCTION_PP,
    REDUCTIONS
} Reduction;

const char *reduction_name(Reduction reduction);
bool reduction_find(const char *name, Reduction *reduction);

void function_offer_names(NearMiss *miss);

#endif
