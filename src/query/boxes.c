#include "query/boxes.h"

enum { MAX_STEPS = 16 * MAX_BOXES, MAX_DECISIONS = 1024 };

typedef enum { TRUTH_FALSE, TRUTH_TRUE, TRUTH_OPEN } Truth;

typedef struct {
    SpanContext *context;
    const Formula *root;
    const Dictionary *const *dictionaries;
    Box box; /* the one being narrowed */
    Boxes *boxes;
    int steps;
    bool too_complex;
} Expansion;

static Truth evaluate_atom(const Formula *atom, Box box)
{
    for (int i = 0; i < box.count; i++)
        if (box.constraints[i].column == atom->column) {
            Spans spans = box.constraints[i].spans;
            return spans_contain(atom->spans, spans)   ? TRUTH_TRUE
                   : spans_overlap(atom->spans, spans) ? TRUTH_OPEN
                                                       : TRUTH_FALSE;
        }
    return TRUTH_OPEN;
}

/* The formula's truth throughout the box. When that is open, `open_atom` is an atom on which it depends. */
static Truth evaluate(const Formula *formula, Box box, const Formula **open_atom)
{
    if (formula->column != NONE) {
        *open_atom = formula;
        return evaluate_atom(formula, box);
    }
    const Formula *first_open = NULL;
    for (const Formula *child = formula->children; child; child = child->next) {
        Truth truth = evaluate(child, box, open_atom);
        if (truth == (Truth)formula->is_or)
            return truth;
        if (truth == TRUTH_OPEN && !first_open)
            first_open = *open_atom;
    }
    *open_atom = first_open;
    return first_open ? TRUTH_OPEN : (Truth)!formula->is_or;
}

static uint32_t slot_count(const Expansion *expansion, int column)
{
    return dictionary_slot_count(expansion->dictionaries[column]);
}

static void emit_box(Expansion *expansion)
{
    Arena *arena = expansion->context->arena;
    Boxes *boxes = expansion->boxes;
    Box box = {.constraints = RESERVE(arena, Constraint, expansion->box.count)};
    Box *items = arena_extend(arena, boxes->items, (size_t)boxes->count, sizeof box);
    expansion->too_complex |= boxes->count == MAX_BOXES;
    expansion->context->failed |= !box.constraints || !items;
    if (!box.constraints || !items)
        return;
    for (int i = 0; i < expansion->box.count; i++) {
        Constraint constraint = expansion->box.constraints[i];
        if (!spans_cover(constraint.spans, slot_count(expansion, constraint.column)))
            box.constraints[box.count++] = constraint;
    }
    boxes->items = items;
    items[boxes->count++] = box;
}

/* The index of the column's constraint, which starts out passing everything. */
static int find_constraint(Expansion *expansion, int column)
{
    Box *box = &expansion->box;
    for (int i = 0; i < box->count; i++)
        if (box->constraints[i].column == column)
            return i;
    Constraint *constraints =
        arena_extend(expansion->context->arena, box->constraints, (size_t)box->count, sizeof(Constraint));
    expansion->context->failed |= !constraints;
    if (!constraints)
        return NONE;
    box->constraints = constraints;
    constraints[box->count] = (Constraint){column, spans_range(expansion->context, 0, slot_count(expansion, column))};
    return box->count++;
}

/* Splits the box on one open atom at a time, until the formula is settled for all of it. */
static void expand(Expansion *expansion, int depth)
{
    SpanContext *context = expansion->context;
    expansion->too_complex |= ++expansion->steps > MAX_STEPS || depth > MAX_DECISIONS;
    if (expansion->too_complex || context->failed)
        return;
    const Formula *atom = NULL;
    Truth truth = evaluate(expansion->root, expansion->box, &atom);
    if (truth == TRUTH_TRUE)
        emit_box(expansion);
    int index = truth == TRUTH_OPEN && atom ? find_constraint(expansion, atom->column) : NONE;
    if (index == NONE)
        return;
    Spans before = expansion->box.constraints[index].spans;
    for (int holds = 1; holds >= 0; holds--) {
        Spans side = holds ? atom->spans : spans_complement(context, atom->spans, slot_count(expansion, atom->column));
        expansion->box.constraints[index].spans = spans_intersect(context, before, side);
        if (expansion->box.constraints[index].spans.count)
            expand(expansion, depth + 1);
    }
    expansion->box.constraints[index].spans = before;
}

bool boxes_expand(SpanContext *context, const Formula *formula, const Dictionary *const *dictionaries, Boxes *boxes,
                  Error *error)
{
    *boxes = (Boxes){0};
    Expansion expansion = {.context = context, .root = formula, .dictionaries = dictionaries, .boxes = boxes};
    /* The root's own atoms hold in every box. */
    for (const Formula *child = formula->children; child; child = child->next) {
        int index = child->column == NONE ? NONE : find_constraint(&expansion, child->column);
        if (index != NONE && !child->spans.count)
            return true;
        if (index != NONE)
            expansion.box.constraints[index].spans = child->spans;
    }
    expand(&expansion, 0);
    if (expansion.too_complex)
        return error_set(error,
                         "the ORs across columns of one table come to more than the limit of %d disjoint cases, or of "
                         "%d tests for one",
                         MAX_BOXES, MAX_DECISIONS);
    return !context->failed || error_memory(error);
}
