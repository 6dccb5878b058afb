/** Turns the lines of one log into events, whatever form they have. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.audit.parse;
