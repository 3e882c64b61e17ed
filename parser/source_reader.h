/* The items of an independent source: [dc V] [ac MAG [DEG]] [WAVE] [hold=CLOCK], in any order. */
#ifndef PARSER_SOURCE_READER_H
#define PARSER_SOURCE_READER_H

#include "parser/instance.h"

/* `level` describes its volts or amperes. KEY=VALUE items are collected as by collect_key(); the
 * last two keys are "hold" and "read". */
const Source *read_source(const Instance *instance, const Syntax *first, const Key *level,
                          const char *const *keys, const Syntax **values);

#endif
