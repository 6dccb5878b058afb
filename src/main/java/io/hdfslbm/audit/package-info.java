/**
 * Turns NameNode audit logs into one stream of events in time order. A log is never held in memory.
 */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.audit;
