/* The state in which SPICE's cards become native statements, shared by the files that do it.
 *
 * Only what the circuit uses is lowered. Each statement that is written is searched for the names
 * of subcircuits, models and parameters, and their definitions are lowered in turn. */
#ifndef PARSER_SPICE_LOWERING_H
#define PARSER_SPICE_LOWERING_H

#include "models/name.h"
#include "parser/draft.h"
#include "parser/spice/spice.h"

typedef enum {
    DEFINES_PARAMETER,
    DEFINES_FUNCTION,
    DEFINES_MODEL,
    DEFINES_SUBCIRCUIT,
    DEFINITION_KINDS
} DefinitionKind;

typedef struct Definition Definition;

/* A subcircuit's cards, or the top level's. */
typedef struct CardBlock {
    const Syntax *header, *closing; /* NULL at the top level */
    struct CardBlock *parent;
    GPtrArray *cards;                    /* all but its definitions */
    GPtrArray *definitions;              /* in the order of the text */
    GHashTable *named[DEFINITION_KINDS]; /* the same by name; NULL while there is none */
    GPtrArray *statements;               /* the lowered cards; NULL until it is used */
    GHashTable *digital_nets;            /* the names on XSPICE's digital ports, or NULL */
    GHashTable *random_draws; /* the names of the sources of rand() by argument, or NULL */
    GPtrArray *currents;      /* INDUCTOR=AMPERES for each i() of an .ic, or NULL */
    int open_conditions;      /* the .if cards so far that have no .endif yet */
} CardBlock;

struct Definition {
    DefinitionKind kind;
    const Syntax *name;      /* for a function, the call that names its arguments too */
    Location value;          /* of a parameter or a function; nowhere if it has none */
    CardBlock *block;        /* that holds it */
    CardBlock *body;         /* of a subcircuit */
    int order;               /* in its block */
    const Syntax *condition; /* of the .if in a subcircuit that it stands under, or NULL */
    Definition *earlier;     /* of the same name in this block, which counts if that is false */
    Definition *namesake;    /* the next of this name in any block that is used */
    const Syntax *repeat;    /* the name in a later card that defines it again, or NULL */
    Syntax *lowered;         /* its statement */
    const Syntax *tree;      /* its value, parsed */
    bool is_native;          /* its statement is among the cards, and needs no lowering */
    bool is_undeclared;      /* only an instance gives this parameter */
    bool is_wanted, is_open;
    bool is_examined, has_probe; /* such a parameter is written out where it is used */
};

/* An analysis, put off to the end because SPICE's outputs may come before it. */
typedef struct {
    Syntax *statement;
    bool ramps_sources;
    GPtrArray *prints;  /* the items of .print and .plot */
    GPtrArray *shown;   /* those of a .control block */
    GPtrArray *saved;   /* those of .probe and .save */
    GPtrArray *sources; /* the .source statements below it */
    bool shows_all, saves_all;
    bool is_spice_transient;
    bool is_optional;
} PendingAnalysis;

/* Where the dialects disagree. A note on one of these is given once. */
typedef enum {
    TOPIC_CARET,
    TOPIC_NEGATIVE_BASE,
    TOPIC_AMPERES,
    TOPIC_STATISTICS,
    TOPIC_EDGES,
    TOPIC_INDUCTOR,
    TOPICS
} Topic;

typedef struct {
    Arena *arena;
    Diagnostics *diagnostics;
    SpiceSettings settings;
    Dialect dialect;
    CardBlock *top;
    CardBlock *ahead;   /* its parameters outside any .if; NULL if it has no .if */
    CardBlock *block;   /* that is being lowered */
    const Syntax *card; /* likewise */
    bool is_in_test, is_in_laplace, is_in_native, is_in_output;
    bool may_have_probe_parameters;

    GHashTable *wanted[DEFINITION_KINDS];  /* the names that statements have used */
    GHashTable *waiting[DEFINITION_KINDS]; /* the definitions of the others, by name */
    GPtrArray *queue;                      /* of the definitions that are wanted */
    GPtrArray *undeclared;                 /* instances' keys that their subcircuits lack */
    GHashTable *parameter_names;           /* of all blocks */
    GHashTable *optional;
    GHashTable *templates; /* the parsed forms of the dialects' functions */
    long expanded_terms;

    GPtrArray *analyses;       /* of PendingAnalysis */
    GPtrArray *outputs;        /* the .print, .plot, .probe and .save cards */
    GHashTable *vectors;       /* of the .control block that is being read, or NULL */
    GPtrArray *control;        /* the cards of .control blocks */
    GPtrArray *sources;        /* the cards of those whose defaults depend on the transient */
    const Syntax *step, *stop; /* of that transient, or NULL */
    bool ramps_sources;        /* it has LTspice's startup */
    bool has_used_defaults, has_other_transient;
    bool has_noise_analysis, has_code_models;
    bool phase_is_in_degrees; /* in a .control block */
    GHashTable *mapped;       /* the names of the replacements that .map gives, by subcircuit */
    GHashTable *replacements; /* those names */
    GHashTable *lets;         /* the names of .let */
    GHashTable *globals;      /* LTspice's $G_ nodes so far */
    bool has_own_ground;      /* the deck ties gnd! to 0 itself */
    bool callers_override;
    bool has_said[TOPICS];
} Lowering;

/* The items of a card that are still to be read. Whoever hands a cursor to a function refuses what
 * that leaves in it, so that no item can be passed over in silence. */
typedef struct {
    Lowering *lowering;
    const Syntax *card;
    const Syntax *item;
    bool has_failed;
} Cursor;

typedef void LowerCard(Cursor *cursor);

/* lowering.c */

/* Begins a statement of the present block. */
Draft begin_statement(Lowering *lowering, const char *keyword, Location where);

/* Asks for the definitions of the names that a finished statement uses. */
void want_names(Lowering *lowering, const Syntax *statement);
void want_definition(Lowering *lowering, Definition *definition);
void want(Lowering *lowering, DefinitionKind kind, const char *name);

/* Calls `lower` on the card, and refuses the items that it leaves. */
void lower_with(Lowering *lowering, const Syntax *card, LowerCard *lower);

/* The same for a card that the deck can run without: an error becomes a warning, and what was
 * written is taken back. False then. */
bool lower_if_possible(Lowering *lowering, const Syntax *card, LowerCard *lower);

bool is_spice_card(const Syntax *statement);

/* Whether it stands in a file that nothing includes. */
bool is_input(const Lowering *lowering, const Syntax *card);

/* True the first time only. */
bool is_first_mention(Lowering *lowering, Topic topic);

/* blocks.c */
void gather_blocks(Lowering *lowering, const GPtrArray *statements);
Definition *add_definition(Lowering *lowering, CardBlock *block, DefinitionKind kind,
                           const Syntax *name);
Definition *own_definition(const CardBlock *block, DefinitionKind kind, const char *name);
Definition *find_definition(const CardBlock *block, DefinitionKind kind, const char *name);

/* Warns of a second definition, once the first turns out to be used. */
void report_repeat(const Lowering *lowering, Definition *definition);

/* parameters.c */
void define_parameters(Lowering *lowering, CardBlock *block, const Syntax *card,
                       const Syntax *first, const Syntax *condition);
Syntax *lower_parameter(Lowering *lowering, Definition *definition);

/* Whether its value depends on a voltage, a current or the time. */
bool parameter_has_probe(Lowering *lowering, Definition *definition, int depth);

/* Counts terms that are made by expansion. False, with an error, past the limit. */
bool spend_terms(Lowering *lowering, long count, Location where);

/* The truth of a lowered condition, by the top level's parameters so far. */
bool evaluate_condition(Lowering *lowering, const Syntax *condition);

/* cursor.c */

/* `names` are in lower case, with a blank between them. */
bool is_among(const char *name, const char *names);
bool word_is_among(const Syntax *item, const char *names);
bool key_is_among(const Syntax *item, const char *names);
bool has_key(const Syntax *first, const char *name);
bool is_positional(const Syntax *item);
int positional_items(const Syntax *first);

const Syntax *take_item(Cursor *cursor);

/* The next item if it is one of these words, and otherwise NULL. */
const Syntax *accept_word(Cursor *cursor, const char *names);

/* Makes these items the next to be read. */
void put_back(Cursor *cursor, const Syntax *first);

/* Puts the contents of the next item's brackets in their place: (a b) c and a(b c) become a b c. */
void open_brackets(Cursor *cursor);

/* Each of these returns a native item, or after an error a stand-in for one. */
Syntax *take_name(Cursor *cursor, const char *what);
Syntax *take_node(Cursor *cursor);
Syntax *take_value(Cursor *cursor, const char *what); /* with no blank outside its brackets */
Syntax *take_expression(Cursor *cursor);              /* up to the next KEY=, or that key's value */
Syntax *take_key(Cursor *cursor);                     /* KEY=VALUE, the value as take_value's */

/* The text that take_value() and take_expression() would lower. */
Location take_value_span(Cursor *cursor);
Location take_expression_span(Cursor *cursor);

/* Reports an error, and gives up the rest of the card. */
void refuse_card(Cursor *cursor, Location where, const char *format, ...) G_GNUC_PRINTF(3, 4);

/* terms.c: making native items */
Syntax *term_number(const Lowering *lowering, double value, Location where);

/* A call or an operator on one to three values, which it shares; the last may be NULL. */
Syntax *term_call(const Lowering *lowering, const char *name, const Syntax *first,
                  const Syntax *second, const Syntax *third);

/* An expression as an item of a statement: in braces, unless it is one word. */
Syntax *term_item(const Lowering *lowering, const Syntax *term);
bool term_is_number(const Syntax *term, double *value);
bool terms_are_equal(const Syntax *a, const Syntax *b); /* and the items after them */
bool term_is_zero(const Syntax *term);
bool term_has_probe(const Syntax *term);

/* A text that two terms share only if they are equal. The caller frees it. */
char *term_key(const Syntax *term);
void draft_copy(Draft *draft, const Syntax *item);
void draft_value_key(Draft *draft, const char *key, const Syntax *value);

/* numbers.c: the word that has the same value natively, or NULL if this is no number. */
Syntax *lower_number(Lowering *lowering, const Syntax *word);
bool starts_like_number(const char *text);

/* names.c */
Syntax *lower_node(const Lowering *lowering, const Syntax *word);

/* Writes a .global of the nodes that are global by their names, as LTspice's $G_vdd is. */
void write_named_globals(const Lowering *lowering, GPtrArray *statements);

/* A node or an element, perhaps inside instances, as a probe names it. */
Syntax *lower_node_path(const Lowering *lowering, const Syntax *word);
Syntax *lower_probe(const Lowering *lowering, const Syntax *probe);

/* ngspice's vin#branch and @r1[i]. NULL for any other word. */
Syntax *lower_vector_name(const Lowering *lowering, const Syntax *word);
bool ties_ground_alias(const Syntax *card);

/* expressions.c: a span of a card as a native item. */
Syntax *lower_value(Lowering *lowering, Location span);

/* The same for a function of s, in which ^ is a power in every dialect. */
Syntax *lower_transfer_function(Lowering *lowering, Location span);

/* elements.c, instances.c, sources.c, models.c and native.c */
LowerCard lower_element, lower_instance, lower_source, lower_native;

/* Copies the KEY=VALUE items that remain, for the native reader to obey or refuse. */
void take_keys(Cursor *cursor, Draft *draft);

/* The same for an element, with SPICE's flags and lists: off, tc=a,b. */
void take_attributes(Cursor *cursor, Draft *draft);
void take_native_item(Cursor *cursor, Draft *draft);
void lower_subcircuit_header(Lowering *lowering, const CardBlock *block);
void report_undeclared(const Lowering *lowering);

/* Writes a .source for each source whose defaults differ under this transient. */
void restate_sources(Lowering *lowering, const PendingAnalysis *transient);

/* waves.c and pwl.c: the cursor stands after the wave's name. */
void take_wave(Cursor *cursor, const Syntax *name, Draft *draft);
void take_pwl(Cursor *cursor, const Syntax *name, Draft *draft);
bool is_source_keyword(const Syntax *item);

Syntax *lower_model(Lowering *lowering, const Definition *definition);

/* A .model card that the present block sees: its type, and its keys as typed, without brackets and
 * with those of the model that it is a kind of (ako). The type is NULL if there is no such card. */
typedef struct {
    const Syntax *type;
    const Syntax *keys;
} ModelCard;
ModelCard find_model_card(Lowering *lowering, const char *name);

/* The Vser of a switch's model, which the lowered model lacks. NULL if it has none, or 0. */
const Syntax *series_voltage(Lowering *lowering, const char *name);

/* extensions.c: the lowering of a behavioral element or a code model. NULL for other cards. */
LowerCard *find_extension(Lowering *lowering, const Syntax *card);

/* behavior/digital_nets.c: for when all the blocks are lowered. */
void join_digital_nets(Lowering *lowering);

/* inductor_currents.c: for when the present block's cards, and the analyses, are lowered. */
void give_initial_currents(Lowering *lowering);

/* directives.c and options.c */
LowerCard lower_directive, lower_options;

/* Finds what the cards above it need to know of the top level, and writes the dialect's defaults.
 */
void survey_deck(Lowering *lowering);
bool is_circuit_option(const char *name);

/* analyses.c */
LowerCard lower_analysis, lower_step;
bool is_analysis_keyword(const char *name);

/* Whether a .tran card is SPICE's own, and not the native statement. */
bool is_spice_transient(const Lowering *lowering, const Syntax *card, bool is_in_test);

/* Takes the sources' defaults from a transient. */
void use_transient(Lowering *lowering, const PendingAnalysis *transient);
PendingAnalysis *last_analysis(const Lowering *lowering);

/* sweeps.c: each adds one sweep in the form of the native statement. */
void take_dc_sweep(Cursor *cursor, Draft *draft);
void write_analyses(Lowering *lowering);

/* outputs.c */
void distribute_outputs(Lowering *lowering);

typedef struct {
    GPtrArray *items; /* each LABEL=value, or a word */
    bool has_all;
    int skipped;
} Outputs;

/* The outputs that the cursor has left. `vectors` has the values of the names that a .control block
 * has defined, NULL for one that is not known. Outside such a block it is NULL itself, and each
 * output that is skipped draws a warning. */
Outputs take_outputs(Cursor *cursor, GHashTable *vectors);

/* measures.c: `vectors` as above. */
void take_measure(Cursor *cursor, GHashTable *vectors);

/* vectors.c: a value among results, in which the dialect's constants give way to other names. */
Syntax *lower_result(Lowering *lowering, Location span);

/* The same as a term, in which bare names are nodes, as in a .control block. */
Syntax *lower_vector_term(Lowering *lowering, Location span, GHashTable *vectors);

/* control.c */
void lower_control(Lowering *lowering);

/* Reads the blocks only to take the sources' defaults from their first transient. */
void use_control_transient(Lowering *lowering);

#endif
