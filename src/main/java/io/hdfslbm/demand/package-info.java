/**
 * Turns audit events into a sparse series of reads for each file, and prices one read of a file for
 * each of its blocks.
 */
@NullMarked
package io.hdfslbm.demand;

import org.jspecify.annotations.NullMarked;
