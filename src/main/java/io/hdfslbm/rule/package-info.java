/**
 * May this block go there, and if not, why. The planner and the mover ask the same {@link
 * io.hdfslbm.rule.Rules}.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.rule;
