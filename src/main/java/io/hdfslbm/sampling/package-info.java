/** Fetches the DataNodes' counters from their JMX pages or a recorded file, and saves them. */
@org.jspecify.annotations.NullMarked
@org.apache.hadoop.classification.InterfaceAudience.Private
package io.hdfslbm.sampling;
