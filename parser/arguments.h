/* Checks on the items of a statement. Each reports what is wrong and returns false. */
#ifndef PARSER_ARGUMENTS_H
#define PARSER_ARGUMENTS_H

#include "models/clock.h"
#include "parser/syntax.h"

bool name_is_ground(const char *name);

/* Just past the statement's last item, where a missing one would go. */
Location statement_end(const Syntax *statement);

bool expect_word(const Syntax *item, const Syntax *statement, const char *what,
                 Diagnostics *diagnostics);
bool expect_end(const Syntax *item, Diagnostics *diagnostics);

/* NAME=VALUE, with a name that an expression could use. */
bool expect_definition(const Syntax *item, Diagnostics *diagnostics);

bool refuse_repeat(const char *what, const Syntax *item, Location first, Diagnostics *diagnostics);

/* The index of a word in a list that ends with NULL, or -1 with an error. */
int expect_choice(const Syntax *item, const char *what, const char *const *choices,
                  Diagnostics *diagnostics);

ReadSide expect_side(const Syntax *item, Diagnostics *diagnostics);

/* Sorts `first` and the items after it, all KEY=VALUE, by a list of keys that ends with NULL:
 * values[i] becomes the value of keys[i], or NULL. */
bool collect_keys(const Syntax *first, const char *const *keys, const Syntax **values,
                  Diagnostics *diagnostics);

/* The same for one item; the values start as NULL. */
bool collect_key(const Syntax *item, const char *const *keys, const Syntax **values,
                 Diagnostics *diagnostics);

#endif
