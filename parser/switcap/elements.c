/* SWITCAP's CIRCUIT and SUBCKT blocks. Names that have to be made up contain a #, which no name
 * in a SWITCAP deck can. */
#include "parser/switcap/translation.h"

#include "models/name.h"
#include "parser/arguments.h"

#include <string.h>

typedef struct {
    Translation *translation;
    GHashTable *uses;       /* how often each element's name has been met, less 1 */
    GHashTable *parameters; /* as written, with their K: or P:; NULL at the top level */
} Body;

const char *native_node(const Translation *translation, const Syntax *word)
{
    if (!name_equal(word->text, "gnd"))
        return word->text;
    diagnose_warning(translation->diagnostics, word->where,
                     "in SWITCAP only 0 is ground, so this is an ordinary node");
    return arena_printf(translation->arena, "%s#", word->text);
}

static bool add_nodes(const Body *body, const Syntax *list, int count, Draft *draft)
{
    const Translation *translation = body->translation;
    if (list->kind != SYNTAX_LIST || (count > 0 && syntax_count(list->child) != count))
        return diagnose_error(translation->diagnostics, list->where,
                              "expected %s nodes in parentheses",
                              count == 0   ? "the"
                              : count == 2 ? "two"
                                           : "four");
    for (const Syntax *node = list->child; node; node = node->next) {
        if (!expect_word(node, node, "a node", translation->diagnostics))
            return false;
        /* A native port would hide the clock of the same name. */
        const bool hides_clock = body->parameters && strcmp(node->text, "0") != 0 &&
                                 g_hash_table_contains(translation->clocks, node->text);
        draft_word(draft,
                   hides_clock ? arena_printf(translation->arena, "%s#", node->text)
                               : native_node(translation, node),
                   node->where);
    }
    return true;
}

/* The parameter of that kind that a word names, as written in the heading; or NULL. */
static const char *find_parameter(const Body *body, char kind, const Syntax *word)
{
    g_autofree char *key = g_strdup_printf("%c:%s", kind, word->text);
    return body->parameters ? g_hash_table_lookup(body->parameters, key) : NULL;
}

static bool add_clock(const Body *body, const Syntax *item, Draft *draft)
{
    const bool is_inverted = item->kind == SYNTAX_CALL;
    const Syntax *word = is_inverted ? item->child : item;
    if (!expect_word(word, word, "a clock", body->translation->diagnostics))
        return false;
    const char *parameter = find_parameter(body, 'K', word);
    draft_word(draft,
               arena_printf(draft->arena, "%s%s", is_inverted ? "!" : "",
                            parameter ? parameter : word->text),
               word->where);
    return true;
}

static Syntax *value_of(const Body *body, const Syntax *item)
{
    Draft value = {.arena = body->translation->arena};
    double number = 0;
    if (item->kind == SYNTAX_WORD && find_parameter(body, 'P', item)) {
        draft_word(&value, item->text, item->where);
    } else {
        read_real(body->translation, item, &number);
        draft_number(&value, number, item->where);
    }
    return value.items.first;
}

static bool is_clock_parameter(const Syntax *parameter)
{
    return g_ascii_toupper(parameter->text[0]) == 'K';
}

/* X1 (SRC Y) FLIP (PA 0.25): the clocks become further ports. */
static bool finish_instance(const Body *body, const Syntax *name, Draft *draft)
{
    Diagnostics *diagnostics = body->translation->diagnostics;
    GHashTable *subcircuits = body->translation->subcircuits;
    const Syntax *list = name->next;
    if (!g_hash_table_contains(subcircuits, name->text))
        return diagnose_unknown(diagnostics, name->where,
                                "subcircuit (each is defined before its use)", name->text,
                                name_nearest(subcircuits, name->text));
    const Syntax *parameters = g_hash_table_lookup(subcircuits, name->text);
    const Syntax *arguments = list ? list->child : NULL;
    if (!commas_are_clear(arguments, diagnostics))
        return false;
    if ((list && list->kind != SYNTAX_LIST) || syntax_count(arguments) != syntax_count(parameters))
        return diagnose_error(diagnostics, (list ? list : name)->where,
                              "%s takes %d values in parentheses", name->text,
                              syntax_count(parameters));
    for (const Syntax *p = parameters, *a = arguments; p && a; p = p->next, a = a->next)
        if (is_clock_parameter(p) && !add_clock(body, a, draft))
            return false;
    draft_word(draft, name->text, name->where);
    for (const Syntax *p = parameters, *a = arguments; p && a; p = p->next, a = a->next)
        if (!is_clock_parameter(p))
            draft_add(draft,
                      syntax_assignment(draft->arena, p->text + strlen("P:"), value_of(body, a)));
    return true;
}

static void note_source(const Body *body, const Syntax *name, const Draft *draft)
{
    Translation *translation = body->translation;
    if (body->parameters) {
        diagnose_note(translation->diagnostics, name->where,
                      "no SET can reach %s inside its subcircuit, so it is 0 V", name->text);
        return;
    }
    name_table_put_index(translation->source_index, draft->items.first->text,
                         (int)translation->sources->len);
    g_array_append_val(translation->sources, *draft);
}

static bool fill_element(const Body *body, const Syntax *name, Draft *draft)
{
    const Translation *translation = body->translation;
    const char letter = g_ascii_toupper(name->text[0]);
    const Syntax *nodes = name->next;
    if (!strchr("SCEVX", letter))
        return refuse_unsupported(
            translation, name, "element",
            "switches (S), capacitors (C), amplifiers (E), sources (V) and instances (X)");
    const char *form = letter == 'S'   ? "Sname (a b) clock;"
                       : letter == 'C' ? "Cname (a b) value;"
                                       : "Ename (p n cp cn) gain;";
    if (letter == 'V')
        return has_items(translation, name, 1, "Vname (p n);") && add_nodes(body, nodes, 2, draft);
    if (letter == 'X')
        return has_items(translation, name, syntax_count(nodes) == 2 ? 2 : 3,
                         "Xname (nodes) subcircuit (values);") &&
               add_nodes(body, nodes, 0, draft) && finish_instance(body, nodes->next, draft);
    if (!has_items(translation, name, 2, form) ||
        !add_nodes(body, nodes, letter == 'E' ? 4 : 2, draft))
        return false;
    if (letter == 'S')
        return add_clock(body, nodes->next, draft);
    draft_add(draft, value_of(body, nodes->next));
    return true;
}

/* Names need not be unique: the second S1 becomes S1#2. */
static void translate_element(const Body *body, const Syntax *name)
{
    Translation *translation = body->translation;
    const int earlier = name_table_index(body->uses, name->text) + 1;
    name_table_put_index(body->uses, name->text, earlier);
    Draft draft = draft_statement(
        translation->statements, translation->arena,
        earlier > 0 ? arena_printf(translation->arena, "%s#%d", name->text, earlier + 1)
                    : name->text,
        name->where);
    if (!fill_element(body, name, &draft))
        g_ptr_array_set_size(translation->statements, (gint)translation->statements->len - 1);
    else if (g_ascii_toupper(name->text[0]) == 'V')
        note_source(body, name, &draft);
}

static bool read_parameters(const Body *body, const Syntax *list)
{
    Diagnostics *diagnostics = body->translation->diagnostics;
    if (list && list->kind != SYNTAX_LIST)
        return diagnose_error(diagnostics, list->where, "expected the parameters in parentheses");
    for (const Syntax *item = list ? list->child : NULL; item; item = item->next) {
        if (item->kind != SYNTAX_WORD ||
            !(name_matches("K:?*", item->text) || name_matches("P:?*", item->text)))
            return diagnose_error(diagnostics, item->where,
                                  "a parameter is K:name for a clock, or P:name for a number");
        name_table_put(body->parameters, item->text, item->text);
    }
    return true;
}

/* SUBCKT (A B) FLIP (K:PH P:CV); */
static bool open_subcircuit(const Body *body, const Syntax *keyword)
{
    Translation *translation = body->translation;
    const Syntax *ports = keyword->next;
    if (!has_items(translation, keyword, syntax_count(ports) == 2 ? 2 : 3,
                   "SUBCKT (ports) name (K:clock P:number);") ||
        !expect_word(ports->next, keyword, "the subcircuit's name", translation->diagnostics) ||
        !read_parameters(body, ports->next->next))
        return false;
    const Syntax *name = ports->next;
    const Syntax *parameters = name->next ? name->next->child : NULL;
    diagnose_note(translation->diagnostics, NOWHERE,
                  "SUBCKT is read in a form that no real SWITCAP deck has confirmed");
    name_table_put(translation->subcircuits, name->text, parameters);
    Draft draft =
        draft_statement(translation->statements, translation->arena, ".subckt", keyword->where);
    draft_word(&draft, name->text, name->where);
    add_nodes(body, ports, 0, &draft);
    for (const Syntax *item = parameters; item; item = item->next)
        if (is_clock_parameter(item))
            draft_word(&draft, item->text, item->where);
    for (const Syntax *item = parameters; item; item = item->next)
        if (!is_clock_parameter(item))
            draft_key(&draft, item->text + strlen("P:"), "1", item->where);
    return true;
}

void translate_elements(Translation *translation, const Syntax *heading)
{
    const bool is_subcircuit = syntax_is_word(heading->child, "subckt");
    g_autoptr(GHashTable) uses = name_table_new();
    g_autoptr(GHashTable) parameters = is_subcircuit ? name_table_new() : NULL;
    const Body body = {translation, uses, parameters};
    if (is_subcircuit && !open_subcircuit(&body, heading->child))
        return;
    for (const Syntax *statement = heading->next;
         statement && !diagnostics_full(translation->diagnostics); statement = statement->next)
        translate_element(&body, statement->child);
    if (is_subcircuit)
        draft_statement(translation->statements, translation->arena, ".ends",
                        heading->child->where);
}
