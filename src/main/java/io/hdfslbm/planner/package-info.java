/** Builds the search's input, and decides which of its moves are worth making. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.planner;
