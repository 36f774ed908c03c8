#include "estimate/sketch_estimate.h"

#include <float.h>
#include <math.h>

static void sort_results(double *results, uint32_t count)
{
    for (uint32_t next = 1; next < count; next++)
        for (uint32_t at = next; at && results[at - 1] > results[at]; at--) {
            double larger = results[at - 1];
            results[at - 1] = results[at];
            results[at] = larger;
        }
}

static bool estimate_component(Contractor *contractor, Arena *scratch, const SketchPlan *plan, uint64_t component,
                               Method method, double *rows, Error *error)
{
    SketchSource *source = contractor->source;
    uint32_t depth = source->shape.depth;
    *rows = INFINITY;
    FOR_EACH_BIT (root, sketch_plan_roots(plan, component)) {
        SketchRequest requests[MAX_RELATIONS];
        double results[MAX_DEPTH] = {0};
        sketch_plan_requests(plan, (int)root, requests);
        if (component == BIT(root))
            return source->count(source, scratch, &requests[root], rows, error);
        if (!contractor_contract(contractor, plan->tree, component, requests, results, error))
            return false;
        for (uint32_t row = 0; row < depth; row++) /* counters are floats, and a vast join overflows them */
            results[row] = isfinite(results[row]) ? results[row] : join_tree_size_product(plan->tree, component);
        sort_results(results, depth);
        *rows = MIN(*rows, method == METHOD_FAGMS_MEDIAN ? (results[(depth - 1) / 2] + results[depth / 2]) / 2
                           : method == METHOD_FAGMS_MAX  ? results[depth - 1]
                                                         : results[0]);
    }
    if (method == METHOD_BOUND_SKETCH) /* a bound on a whole number need have no fraction */
        *rows = MAX(source->is_exact ? floor(*rows) : *rows, 0);
    return true;
}

bool sketch_estimate(Contractor *contractor, Arena *scratch, const JoinTree *tree, Method method, double *rows,
                     Error *error)
{
    SketchPlan plan;
    if (!sketch_plan_build(scratch, tree, method_family(method), &plan))
        return error_memory(error);
    *rows = 1;
    for (int index = 0; index < tree->component_count; index++) {
        double factor;
        if (!estimate_component(contractor, scratch, &plan, tree->components[index], method, &factor, error))
            return false;
        /* Two negative estimates must not make a positive cross product. */
        *rows = MIN(*rows * (tree->component_count > 1 ? MAX(factor, 0) : factor), DBL_MAX);
    }
    return true;
}
