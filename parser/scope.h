/* Parameters, and the constant expressions that use them. */
#ifndef PARSER_SCOPE_H
#define PARSER_SCOPE_H

#include "models/function.h"
#include "models/quantity.h"
#include "parser/outline.h"

/* The parameter values of the top level or of one instance. Each is evaluated when first used, so
 * their order in the deck does not matter. */
typedef struct Scope Scope;

/* `caller` is the scope in which the instance stands, or NULL for the top level. */
Scope *scope_new(const Block *block, Scope *caller, Diagnostics *diagnostics);
void scope_free(Scope *scope);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scope, scope_free)

Diagnostics *scope_diagnostics(const Scope *scope);

/* Gives the parameter that `name` names another value, to be evaluated in `context`. */
bool scope_override(Scope *scope, const Syntax *name, const Syntax *value, Scope *context);

/* Makes a parameter that is not yet evaluated its value times the factor, plus the shift. */
void scope_change(Scope *scope, int index, double factor, double shift);

/* The top level with the same definitions and changes, and nothing evaluated yet. */
Scope *scope_fork(const Scope *top);

/* The scope itself or the one around it that belongs to the block. */
Scope *scope_of_block(Scope *scope, const Block *block);

/* Evaluates the parameters that nothing has used, to report their errors. */
void scope_evaluate_all(Scope *scope);

/* Gives each parameter that the caller sees too the caller's value, with a warning if it differs.
 */
void scope_yield_to_caller(Scope *scope);

bool scope_defines(const Scope *scope, const char *name);
void scope_offer_names(const Scope *scope, NearMiss *miss);

/* Evaluates a number, a parameter or an expression, and checks it against what the key allows.
 * A NULL item gives the key's value for when it is absent. */
bool scope_value(Scope *scope, const Syntax *item, const Key *key, double *value);

/* What an item comes to when each parameter that stands alone is replaced by its definition. */
const Syntax *scope_literal(const Scope *scope, const Syntax *item);

/* As in +20% or {-5%}, which may be meant as a deviation. The item may be NULL. */
bool is_signed_percentage(const Syntax *item);

/* The function that a call names, checked against its arguments. max and min take any number
 * from two, and come back as their forms for two. */
const Function *call_function(const Syntax *call, Diagnostics *diagnostics);

#endif
