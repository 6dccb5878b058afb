/**
 * Local Block Migration, the plan that it makes, and the plan's file. docs/algorithm.md gives the
 * mathematics. Loads are in MiB/s.
 */
@NullMarked
package io.hdfslbm.plan;

import org.jspecify.annotations.NullMarked;
