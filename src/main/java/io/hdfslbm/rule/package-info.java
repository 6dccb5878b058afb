/**
 * May this block go there, and if not, why. The planner and the mover ask the same {@link
 * io.hdfslbm.rule.Rules}.
 */
@NullMarked
package io.hdfslbm.rule;

import org.jspecify.annotations.NullMarked;
