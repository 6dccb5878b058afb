/**
 * Decides when a move starts and what became of it. It reaches the cluster only through {@link
 * io.hdfslbm.move.Nameservice}, so it is tested without one.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.move;
