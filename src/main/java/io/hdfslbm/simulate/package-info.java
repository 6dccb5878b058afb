/**
 * The dynamic experiment of the paper's section IV. It replays a trace through a queue for each
 * node, and between windows lets the real planner, and its rivals, move blocks.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.simulate;
