/* Which of a circuit's terminals a layout's names stand for. PART is an element or an instance, or
 * an instance less its leading X, and stands for all that it has on the net. PART:PIN is one
 * terminal of an element, by its number or letter. The terminals that no name stands for, such as
 * those of the sources, stay on the net. */
#ifndef FAULTS_CONNECTIONS_H
#define FAULTS_CONNECTIONS_H

#include "faults/fault.h"
#include "models/deck.h"

typedef struct Connections Connections;

/* It lives in the deck's arena, and does nothing until it is used. */
Connections *connections_new(const Deck *deck);

/* A list of names, resolved. */
typedef struct {
    TerminalNames names;
    GHashTable *index; /* of the names */
    const Terminal *terminals;
    const int *starts; /* of each name's terminals, and then their count */
    /* Of Tie. Inside an instance, terminals cannot be told by the port that they came through, so
     * two names for one instance have to stay together. */
    GArray *ties;
    int lacking; /* the first name of a part that has no terminal on the net, or -1 */
} Wiring;

typedef struct {
    int names[2];
} Tie;

const Wiring *wiring_new(Connections *connections, int node, TerminalNames names);

/* That of a net's .terminals, or NULL if it has none. */
const Wiring *routed_wiring(Connections *connections, const char *net, int node);

/* How many of an instance's ports a node is on. */
int ports_on(const Circuit *circuit, const char *terminal, int node);

#endif
