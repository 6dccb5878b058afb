/**
 * Local Block Migration, the plan that it makes, and the plan's file. docs/algorithm.md gives the
 * mathematics. Loads are in MiB/s.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.plan;
