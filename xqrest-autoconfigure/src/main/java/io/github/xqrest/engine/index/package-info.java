/**
 * The index planner. After Saxon's optimizer, {@code PredicatePushDown} derives a {@code Condition} from the predicates on a path, and
 * {@code PathPlanner} puts an {@code IndexScan} there. At run time the condition becomes a {@code Probe}, which narrows the path: an index
 * of the store, or a {@code TreeIndex} in memory, leaves out items that cannot match. Narrowing may keep too many items but never too few,
 * and Saxon rechecks each predicate as written.
 */
@NullMarked
package io.github.xqrest.engine.index;

import org.jspecify.annotations.NullMarked;
