/**
 * Turns audit events into a sparse series of reads for each file, and prices one read of a file for
 * each of its blocks.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.demand;
