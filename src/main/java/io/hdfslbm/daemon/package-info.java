/** The loop that runs rounds: its timer, the lock, the live demand and its checkpoint. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.daemon;
