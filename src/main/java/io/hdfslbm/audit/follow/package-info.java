/** Reads on in logs that grow and rotate, and delivers each event once. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.audit.follow;
