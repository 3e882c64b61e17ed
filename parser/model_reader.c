#include "parser/model_reader.h"

#include "models/devices/device.h"
#include "parser/arguments.h"

/* SPICE's older spellings, each before its present one. */
static const char *const ALIASES[][2] = {
    {"cj0", "cjo"}, {"vt0", "vto"}, {"u0", "uo"},  {"va", "vaf"}, {"vb", "var"},  {"ik", "ikf"},
    {"pe", "vje"},  {"me", "mje"},  {"pc", "vjc"}, {"mc", "mjc"}, {"ccs", "cjs"}, {"ps", "vjs"},
    {"ms", "mjs"},  {"nk", "nkf"},  {"pb", "vj"},  {"cj", "cjo"}, {"mj", "m"}};

static int key_named(const DeviceLaw *law, const char *name)
{
    for (int i = 0; i < law->key_count; i++)
        if (name_equal(law->keys[i].name, name))
            return i;
    for (size_t i = 0; i < G_N_ELEMENTS(ALIASES); i++)
        if (name_equal(ALIASES[i][0], name))
            return key_named(law, ALIASES[i][1]);
    return -1;
}

static bool is_inert(const DeviceLaw *law, const char *name)
{
    for (const char *const *inert = law->inert; *inert; inert++)
        if (name_equal(*inert, name))
            return true;
    return false;
}

static bool has_value(Scope *scope, const Syntax *item, double wanted)
{
    static const Key any = {"this", QUANTITY_ANY, RANGE_FINITE, 0};
    double value = 0;
    return scope_value(scope, item->child, &any, &value) && value == wanted;
}

static bool check_level(Scope *scope, const Syntax *name, const Syntax *first)
{
    for (const Syntax *item = first; item; item = item->next) {
        if (item->kind != SYNTAX_ASSIGNMENT || !name_equal(item->text, "level") ||
            has_value(scope, item, 1))
            continue;
        const gint64 level = g_ascii_strtoll(item->child->text, NULL, 10);
        const char *family = level == 8 || level == 49 || level == 7 ? " (BSIM3)"
                             : level == 14 || level == 54            ? " (BSIM4)"
                             : level == 4 || level == 5              ? " (BSIM)"
                                                                     : "";
        return diagnose_error(scope_diagnostics(scope), item->where,
                              "model '%s' is of level %s%s, and only level 1 is supported; .map "
                              "can put a block in place of its subcircuit",
                              name->text, item->child->text, family);
    }
    return true;
}

static void read_key(Scope *scope, const DeviceLaw *law, const Syntax *item, DeviceModel *model)
{
    Diagnostics *diagnostics = scope_diagnostics(scope);
    if (!expect_definition(item, diagnostics) || name_equal(item->text, "level") ||
        is_inert(law, item->text))
        return;
    const int key = key_named(law, item->text);
    if (key >= 0)
        scope_value(scope, item->child, &law->keys[key], &model->keys[key]);
    else if (!name_equal(item->text, "tnom"))
        diagnose_error(diagnostics, item->where, "the %s model's parameter '%s' is not supported",
                       law->types[0], item->text);
    else if (!has_value(scope, item, 27))
        diagnose_error(diagnostics, item->where, "models work at 27 C only, so tnom must be 27");
}

const DeviceModel *read_model(const Instance *instance, const Syntax *name, const ElementKind *kind)
{
    Diagnostics *diagnostics = instance->flat->diagnostics;
    const DeviceLaw *law = kind->law;
    DeviceModel *model = ARENA_NEW(instance->flat->arena, DeviceModel, 1);
    model->polarity = 1;
    for (int i = 0; i < law->key_count; i++)
        model->keys[i] = law->keys[i].absent;
    const Syntax *defined = NULL;
    const Block *block = instance->block;
    g_assert(block);
    while (block && !(defined = g_hash_table_lookup(block->models, name->text)))
        block = block->parent;
    if (!defined) {
        diagnose_unknown(diagnostics, name->where, "model", name->text,
                         name_nearest(instance->block->models, name->text));
        return model;
    }
    const Syntax *type = defined->next;
    const Syntax *first = type->kind == SYNTAX_CALL ? type->child : type->next;
    Scope *scope = scope_of_block(instance->scope, block);
    if (law->types[1] && name_equal(type->text, law->types[1]))
        model->polarity = -1;
    else if (!name_equal(type->text, law->types[0]))
        diagnose_error(
            diagnostics, type->where,
            "model '%s' is of type %s, which is not supported for a %s; that takes %s%s%s",
            name->text, type->text, kind->name, law->types[0], law->types[1] ? " or " : "",
            law->types[1] ? law->types[1] : "");
    if ((model->polarity > 0 && !name_equal(type->text, law->types[0])) ||
        !check_level(scope, defined, first))
        return model;
    for (const Syntax *item = first; item; item = item->next)
        read_key(scope, law, item, model);
    for (const Syntax *item = type->kind == SYNTAX_CALL ? type->next : NULL; item;
         item = item->next)
        read_key(scope, law, item, model);
    return model;
}
