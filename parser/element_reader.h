/* An element's statement to an element, as its kind describes it. */
#ifndef PARSER_ELEMENT_READER_H
#define PARSER_ELEMENT_READER_H

#include "parser/instance.h"

/* An element with a mistake in it is filled in as far as it goes, so that other statements can
 * still name it and its nodes; its kind is NULL if even that is unknown. `sensed` receives the
 * word that names the source whose current it senses, if there is one. */
void read_element(const Instance *instance, const Syntax *statement, Element *element,
                  const Syntax **sensed);

#endif
